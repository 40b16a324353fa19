//! Rows that are no jobs are refused or passed over, and jobs that resemble them are read.

use super::read;
use super::sample::{
    FURNACE, PARAMETERS, assert_costs, assert_refused, base, optimum, solve, with_column,
};

fn numbered(table: &str) -> String {
    ('A'..='E').zip(1..).fold(table.to_owned(), |all, (id, at)| all.replace(id, &at.to_string()))
}

#[test]
fn a_row_of_sums_or_means_is_refused_however_it_is_labelled() {
    assert_eq!(optimum(numbered(&base())), "2192");
    for row in ["6,81,28", "6,16.2,5.6", "Mittel,16,6", "Kogusumma,81,5.6", "Total 5 jobs,1,1"] {
        assert_refused(numbered(&base()) + row, "line 8: ");
    }
    for row in ["F,81,28", ",81,28", "Max,25,8", "Anzahl,5,5", "合计,80,27", "Grand total:,3,3"] {
        assert_refused(base() + row, "line 8: ");
    }
    for row in ["X,32,10", "Subtotal 1,32,10", "Teilsumme,32,10", "Ø,16,5"] {
        assert_refused(base().replace("C,", &format!("{row}\nC,")), "line 5: ");
    }
    assert_refused(
        base().replace("A,", "X,81,28\nA,"),
        "line 3: this row has the sums of the rows",
    );
    assert_refused(format!("{PARAMETERS}t\n12\n20\n32"), "line 5: this row has the sums");
    assert_refused(format!("{PARAMETERS}id,t,w\nA,10,1\nB,20,2\nAll,30,3"), "line 5: this row has");
    assert_refused(with_column("notes", ["", "", "", "", "average"]), "line 7: \"average\"");
    let two = "instance,id,t,w\nx,1,12,7\nx,2,20,3\ny,3,9,8\ny,4,25,6\n";
    assert_refused(format!("{PARAMETERS}{two}y,5,34,14"), "line 7: this row has the sums");
    assert_refused(format!("{PARAMETERS}{two}all,5,66,24"), "line 7: this row has the sums");
}

#[test]
fn other_summaries_are_refused_above_and_below_the_jobs() {
    for row in ["Range,16,5", "SD,6.3,2.1", "6,81,5.6"] {
        assert_refused(base() + row, "line 8: this row ");
    }
    let named = "id,t,w\nAnna,12,7\nBert,20,3\nCarl,9,8\nDora,25,6\nEmil,15,4\nWeighted,425,28";
    assert_refused(format!("{PARAMETERS}{named}"), "line 8: this row looks like a summary");
    for row in ["Line 1,32,10", "Mittel,16.2,5.6"] {
        assert_refused(base().replace("A,", &format!("{row}\nA,")), "line 3: this row ");
    }
}

#[test]
fn a_parameter_in_the_place_of_a_job_is_refused() {
    for row in ["trucks,2,1", "number of vehicles,2,1", "Batch time,40,1", "setup,5,1", "m,2,1"] {
        assert_refused(base() + row, "line 8: ");
        assert_refused(base() + row, "looks like a parameter");
    }
    assert_refused(base() + "vehicles,2,", "line 8: ");
    assert_refused(format!("{PARAMETERS}id,t\nA,12\nvehicles,2"), "looks like a parameter");
    assert_refused(format!("{PARAMETERS}#,t,w\n1,12,7\nvehicles,2,1"), "looks like a parameter");
    for ids in [["a", "b", "c"], ["Car", "Van", "Truck axle"], ["Truck 1", "Truck 2", "Batch 7"]] {
        let rows = format!("{},12,7\n{},20,3\n{},9,8", ids[0], ids[1], ids[2]);
        assert_eq!(read(format!("{PARAMETERS}id,t,w\n{rows}"))[0].jobs().len(), 3);
    }
}

#[test]
fn a_footer_passes_and_a_job_without_numbers_does_not() {
    for footer in [
        "Exported from SAP on 2026-03-01",
        "\nExported,2026-03-01,",
        "Exported on,2026-01-05",
        "Printed on Monday",
        "Source: week 12 jobs",
        "Page 1 of 1,,",
        "(5 rows)",
        "[5 rows x 3 columns]",
        "All times in minutes\nConfidential",
    ] {
        assert_eq!(optimum(base() + footer), "2192", "{footer}");
    }
    for row in [
        "F,,",
        "Rush order,,",
        "\nOrder 2026-014",
        "Printed boards,,",
        "Printed on foil,,",
        "Stand,,",
        "Printed circuit boards,,",
        "Plan of hall,,",
        "Plan of hall,unknown,unknown",
        "Plan of hall,,3",
    ] {
        assert_refused(base() + row, ": transport ");
    }
    assert_refused(
        format!("{PARAMETERS}notes,id,t\n,A,12\ncreated by Anna,B,"),
        "line 4: transport",
    );
    for footer in ["(50 rows)", "First 5 rows of 50 rows"] {
        assert_refused(base() + footer, "line 8: this says \"50 rows\", but the table has 5");
    }
    assert_refused(base().replace("C,", "times in hours\nC,"), "line 5: transport is missing");
}

#[test]
fn a_job_that_only_resembles_sums_is_read() {
    for (rows, jobs) in [
        ("t\n1\n2\n3\n4", 4),
        ("t,w\n10,1\n20,2\n30,3\n40,4", 4),
        ("t,w\n10,1\n20,2\n30,3", 3),
        ("id,t\nA,0.1\nB,0.2\nC,0.3", 3),
        ("t,w\n5,1\n5,1\n5,1\n5,1", 4),
        ("t,w\n0,0\n5,1\n5,1", 3),
        ("t,w\n10,1\n20,3\n12,2\n14,2", 4),
        ("id,t,w\nA,12,7\nB,20,3\nC,32,9\nRush,7,2", 4),
        ("id,t,w\nAnna,12,7\nMax,20,3\nSummer,4,4", 3),
        ("instance,t,w\nfirst,20,8\n,20,3\n,9,8\n,5,5", 4),
        ("t,w\n30,3\n10,1\n10,1\n10,1\n7,2", 5),
        ("id,t,w\nAnna,13,9\nBert,10,9\nCarl,1,7\nDora,16,3\nEmil,2,3\nFritz,42,1", 6),
        ("id,t,w\nAcme Oil,12,7\nTotal Energies,20,3", 2),
    ] {
        assert_eq!(read(format!("{PARAMETERS}{rows}"))[0].jobs().len(), jobs, "{rows}");
    }
}

#[test]
fn a_row_of_sums_is_refused_in_any_language() {
    let jobs = format!("{FURNACE}id;transport;weight\nA;38;70\nB;18,5;23\nC;12;55\n");
    assert_costs(&jobs, "31452", "");
    for label in ["Summe", "Total (3 jobs)", "Σ", "", "Yhteensä"] {
        solve(&format!("{jobs}{label};68,5;148"), "").exits(2).says("line 6: ").says(" sums");
    }
    solve(&format!("{FURNACE}t;w\n38;70\n18,5;23\n12;55\n68,5;148"), "").exits(2).says("the sums");
    for row in
        ["Mittel;22,83;49,33", "Ø;23;49", "Max;38;70", "Min;12;23", "Anzahl;3;3", "Gesamt;9;9"]
    {
        solve(&format!("{jobs}{row}"), "").exits(2).says("line 6: ").says("looks like a");
    }
    let named = format!("{FURNACE}id,t,w\nAnna,38,70\nBob,18,23\nRazem,56,93\nCarl,12,55");
    solve(&named.replace("Razem", "Kokku"), "").exits(2).says("line 5: this row has the sums");
    assert_eq!(solve(&format!("{FURNACE}id,t,w\nSummer,1,1\nSummit,1,1"), "").exits(0).stderr, "");
    solve(&jobs.replace("A;", "X;68,5;148\nA;"), "").exits(2).says("sums of the rows below it");
    solve(&format!("{FURNACE}id,t,w\nA,1,2\nB,2,1\nC,3,3"), "").exits(2).says("move it up");
    solve(&format!("{FURNACE}id,t,w\nA,1,2\nC,3,3\nB,2,1"), "").exits(0);
}

#[test]
fn a_doubt_about_a_row_or_a_column_is_refused() {
    let jobs = "id,transport,weight\nA,38,70\nB,18.5,23\nC,12,55";
    for above in ["Ovens,2", "Furnace (2 trucks)", "cost per batch: $500", "vehicles,two"] {
        solve(&format!("{FURNACE}{above}\n{jobs}"), "").exits(2).says("line 2: ");
    }
    assert_costs(&format!("{FURNACE}Date: 2024-05-01\n# trucks = 2\n{jobs}"), "31452", "");
    let hashes = "id,transport,weight\n# 1,38,70\n# 2,38,70\nB,18.5,23";
    solve(&format!("{FURNACE}{hashes}"), "").exits(2).says("line 3: \"# 1\" may be a name");
    let quoted = hashes.replace("# 1", "\"# 1\"").replace("# 2", "\"# 2\"");
    assert_costs(&format!("{FURNACE}{quoted}"), "38570", "");
    for column in ["vehicles", "#due", "meta.site"] {
        let run = solve(&format!("{FURNACE}id,t,w,{column}\nA,38,70\nB,18,5,23"), "").exits(2);
        run.says("line 4: this row is longer than the one above, so 23 is in the column");
    }
    solve(&format!("{FURNACE}{}", jobs.replace("id", "Coil")), "").exits(2).says("name it \"id\"");
    let repeated = jobs.replace("id", "Grade").replace('B', "A");
    assert_costs(&format!("{FURNACE}{repeated}"), "31452", "the column \"Grade\" has only text");
}
