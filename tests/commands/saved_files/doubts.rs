//! Whatever could change the instance is refused, and the ordinary file beside it is read.
//! The optima are from a separate brute force.

use std::path::Path;

use serde_json::json;
use tbs::{Instance, Options, ReadOptions, instance_hash, parse_instances};

use super::{read, refusal};
use crate::common::Sandbox;

pub const PARAMETERS: &str = "capacity = 2, batch_time = 30, return_time = 5\n";
pub const JOBS: &str = "id,transport,weight\nA,12,7\nB,20,3\nC,9,8\nD,25,6\nE,15,4\n";

pub fn base() -> String {
    format!("{PARAMETERS}{JOBS}")
}

#[track_caller]
pub fn optimum(content: impl AsRef<[u8]>) -> String {
    let [instance]: [Instance; 1] = read(content).try_into().unwrap();
    instance.cost_unit().decimal(tbs::solve(&instance, &Options::default()).cost).to_string()
}

#[track_caller]
pub fn assert_refused(content: impl AsRef<[u8]>, message: &str) {
    let refusal = refusal(content);
    assert!(refusal.contains(message), "no {message:?} in {refusal}");
}

/// The base table with one more column.
fn with_column(name: &str, cells: [&str; 5]) -> String {
    let cells = [name].into_iter().chain(cells);
    let rows = JOBS.lines().zip(cells).map(|(row, cell)| format!("{row},{cell}\n"));
    PARAMETERS.to_owned() + &rows.collect::<String>()
}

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
fn a_statement_is_refused_above_below_and_beside_the_table() {
    for statement in [
        "trucks = 2",
        "Furnace (2 trucks)",
        "two trucks",
        "vehicles: two",
        "Fahrzeuge: 2",
        "Ofen mit 2 Staplern",
        "车辆 2",
        "# of trucks: 2",
        "setup 5 min",
        "changeover 10",
        "vehicles > 1",
        "Vehicle number: 2",
        "cost per run 100",
        "Furnace 2 trucks",
        "A must precede B",
        "no return trip",
        "batch time in hours",
        "Deadline 2024-05-01",
        "cost per batch $500",
        "#BEZUG!",
        "times in shifts",
        "unit: shifts",
        "Transport times are round trips",
        "A and B together",
        "B cancelled",
        "Objective: makespan",
        "jobs available from day 2",
        "max batch 7",
        "Shift 8 h",
        "Exported for 2 trucks",
    ] {
        assert_refused(format!("{PARAMETERS}{statement}\n{JOBS}"), "line 2: ");
        assert_refused(format!("{}\n{statement}", base()), "line 9: ");
        assert_refused(base().replace("B,20,3", &format!("B,20,3,,{statement}")), "line 4: ");
        assert_refused(format!("{statement}\n1 2 30 5\n12 7"), "line 1: ");
        assert_refused(format!("1 2 30 5\n12 7\n{statement}"), "line 3: ");
    }
    assert_refused(base().replace("weight", "weight,,trucks = 2"), "line 2: unknown column");
    assert_refused(with_column("notes", ["", "use 2 trucks", "", "", ""]), "line 4: \"use 2");
    assert_refused(format!("n = 6\n{}", base()), "n is 6, but 5 job(s) follow");
    assert_refused(format!("Truck: capacity = 2\n{}", base()), "line 1: ");
    assert_refused(base().replace("= 2", "= 500 kg"), "capacity \"500 kg\" is not a number");
    assert_refused(base().replace("= 30", "= 30,5"), "\"30,5\" may be one number or two");
    assert_eq!(optimum(format!("vehicles = 2 trucks\n{}", base())), "1656");
}

#[test]
fn a_plain_title_passes() {
    for title in [
        "Furnace, week 12",
        "Furnace 2",
        "Week: 12,,",
        "Production plan Q3 2024",
        "Capacity planning, May 2024",
        "Truck schedule for the day shift",
        "Exported on 1 May 2024 at 14:30 by J. Smith",
        "Date:,01.05.2024",
        "Table 1: the 5 jobs of order #1042",
        "Smith's jobs (draft)",
        "Ofenbelegung KW 12",
        "name = furnace",
        "n = 5",
        "M2",
        "Batch 7",
        "Two-stage scheduling instance",
        "Available jobs, week 12",
        "Annealing furnace, batch 12, 3 March",
        "Furnace plan 2026",
        "Source: Tang and Gong (2009)",
        "Jobs, 2024",
        "Follow-up study 2024",
        "Instances after Tang and Gong (2009)",
        "=== uniform-n5-c2-s1, page 1 of 2 ===",
        "All times in minutes",
        "\"# trucks = 2, once\",,",
    ] {
        assert_eq!(optimum(format!("{title}\n\n{}", base())), "2192", "{title}");
    }
    for parameters in [
        "Furnace: c=2 p=30 tau=5 # net",
        "capacity,2,the most jobs in a batch\nbatch time,30\nreturn time,5",
        "capacity,2,jobs,\nbatch time = 30 and return time = 5",
        "capacity = 2 jobs, week 12\nbatch time: 30; return time: 5",
    ] {
        assert_eq!(optimum(format!("{parameters}\n{JOBS}")), "2192", "{parameters}");
    }
}

#[test]
fn a_unit_is_honoured_or_refused() {
    let minutes = base().replace("30", "30 min").replace("= 5", "= 5 min");
    assert_refused(
        minutes.replace("transport", "transport (shifts)"),
        "line 2: \"(shifts)\" is no",
    );
    assert_refused(minutes.replace("30 min", "2 shifts"), "line 1: batch_time \"2 shifts\"");
    assert_refused(&minutes, "transport 12 has no unit");
    assert_refused(format!("times in hours\n{minutes}"), "in minutes and in hours");
    assert_refused(format!("(hours)\n{}", base().replace("transport", "t (min)")), "in hours");
    assert_refused("1 2 30 5\ntransport(h) weight\n12 7", "line 2: plain text takes a unit");
    assert_refused(with_column("capacity (kg)", ["2"; 5]), "a number of jobs");
    assert_eq!(
        optimum(minutes.replace("transport,weight\n", "transport（h）,weight\n,h,\n")),
        "59385"
    );
    let cells = "capacity,2\nbatch time,30,min,\nreturn time,5,min\n";
    assert_eq!(optimum(format!("{cells}{}", JOBS.replace("transport", "t [h]"))), "59385");
    assert_eq!(optimum(format!("Times in minutes\n{minutes}")), "2192");
    assert_eq!(optimum(minutes.replace("weight\n", "weight\n,h,-\n")), "59385");
}

#[test]
fn weights_and_a_batch_cost_need_units_that_add_up() {
    let table = |weight: &str, fee: &str| {
        let header = format!("t (min),weight {weight}");
        format!("batch cost {fee}\n{}", base().replace("transport,weight", &header))
    };
    let expected = read(table("", "= 500"));
    for (weight, fee) in [
        ("(k€)", "= 500 €"),
        ("(€)", "(k€) = 500"),
        ("", "(k€) = 500"),
        ("($)", "= 500 EUR"),
        ("(1000 €)", "(€) = 500"),
        ("(thousands)", "= €500"),
        ("(HUF)", "= 500 €"),
        ("(dollars)", "= 500 €"),
        ("(R$)", "= $500"),
        ("(€/h)", "= 500 €"),
        ("(€ per hour)", "= 500"),
    ] {
        assert_refused(table(weight, fee), "the weights have the unit");
        assert_eq!(optimum(table(weight, "= 0")), "2192");
    }
    for (weight, fee) in [
        ("(EUR)", "= 500 €"),
        ("(k€)", "(kEUR) = 500"),
        ("(k€)", "= 500"),
        ("(€/min)", "(€ per batch) = 500"),
        ("", "(in euros) = 500"),
        ("(kg)", "= $500"),
        ("(0-100)", "= 500 €"),
        ("(t iron)", "(2024 USD) = 500"),
        ("(USD)", "(dollars per load) = 500"),
        ("(PLN)", "(zł) = 500"),
        ("(BRL)", "(R$) = 500"),
    ] {
        assert_eq!(read(table(weight, fee)), expected, "{weight} {fee}");
    }
    let euros = format!("batch cost = 500 €\n{PARAMETERS}");
    assert_refused(format!("{euros}t,w\n12,$7"), "the unit \"$\", but batch_cost is in \"€\"");
    assert_refused(format!("Weights in k€\n{euros}t,w\n12,7"), "the unit \"k€\"");
    assert_refused(format!("{euros}t,w\n12,7\nSource: SAP; weights in k€"), "the unit \"k€\"");
}

#[test]
fn a_remark_that_changes_what_a_name_means_is_refused() {
    for name in ["batch_cost (per job)", "batch_cost (€/h)", "vehicles (spare)", "vehicles (x10)"]
    {
        assert_refused(with_column(name, ["2"; 5]), "is no unit that tbs knows");
        assert_refused(format!("{name} = 2\n{}", base()), "is no unit that tbs knows");
    }
    assert_refused(base().replace("weight", "priority (1 = highest)"), "a rank is no weight");
    for name in ["transport (one way)", "transport (time units)"] {
        assert_eq!(read(base().replace("transport", name)), read(base()));
    }
}

#[test]
fn row_numbers_pass() {
    for (name, cells) in [
        ("Pos.", ["10", "20", "30", "40", "50"]),
        ("Lfd. Nr.", ["1.", "2.", "3.", "4.", "5."]),
        ("index", ["0.0", "1.0", "2.0", "3.0", "4.0"]),
    ] {
        assert_eq!(read(with_column(name, cells)), read(base()), "{name}");
    }
}

#[test]
fn a_column_that_the_model_cannot_honour_is_refused_until_it_is_named() {
    let expected = instance_hash(&read(base())[0]);
    let job = r#"{"transport": 12, "release": 3}"#;
    for (name, cells) in [
        ("release", ["0", "0", "100", "0", "0"]),
        ("Due date", ["2024-05-01"; 5]),
        ("Termin", ["8:00"; 5]),
        ("Volumen", ["2 m³"; 5]),
        ("family", ["red", "red", "blue", "red", "blue"]),
        ("Vorgänger", ["", "A", "", "", ""]),
        ("aktiv", ["yes", "no", "yes", "yes", "yes"]),
        ("processing time", ["30", "30", "45", "30", "30"]),
        ("# of pallets", ["1", "2", "1", "1", "1"]),
        ("#vehicles", ["2"; 5]),
        ("ship by", ["KW12", "KW13", "KW12", "KW12", "KW12"]),
        ("promised", ["March", "April", "March", "March", "March"]),
        ("limit", ["<50", "<60", "<50", "<50", "<50"]),
        ("wanted", ["T+2"; 5]),
        ("active", ["Y", "N", "Y", "Y", "Y"]),
        ("notes", ["", "after A", "", "", ""]),
        ("notes", ["", "due Friday", "", "", ""]),
        ("notes", ["", "in hours", "", "", ""]),
        ("Einheit", ["h", "min", "min", "min", "min"]),
        ("comment", ["", "not before 10:00", "", "", ""]),
        ("lookup", ["#N/A"; 5]),
    ] {
        let (table, mut options) = (with_column(name, cells), ReadOptions::default());
        assert_refused(&table, &format!("{name:?}"));
        options.ignore_columns = vec![name.to_uppercase(), "absent".into()];
        let read = parse_instances(table.as_bytes(), Path::new("jobs"), &options).unwrap();
        assert_eq!(instance_hash(&read[0]), expected);
        assert_eq!(json!(read[0])["meta"], json!({"ignored_columns": [name]}));
    }
    let parameters = "--capacity 2 --batch-time 30 --return-time 5";
    for text in [format!("{{\"jobs\": [{job}]}}"), format!("[{job}]")] {
        let solve =
            |more| Sandbox::new().pipe(&text, &format!("solve - --json {parameters} {more}"));
        solve("").exits(2).says("pass --ignore-column \"release\"");
        assert_eq!(solve("--ignore-column release").exits(0).json()[0]["cost"], 42);
    }
    assert_eq!(optimum(with_column("", ["checked"; 5])), "2192");
    assert_eq!(optimum(base().replace("C,9,8", "C,9,8,,checked")), "2192");
    assert_eq!(
        optimum(format!("{PARAMETERS}{}", JOBS.replace("id", "").replace(',', "\t"))),
        "2192"
    );
    assert_eq!(optimum(with_column("notes", ["checked before lunch"; 5])), "2192");
    assert_eq!(optimum(with_column("notes", ["stored in D"; 5])), "2192");
    assert_eq!(optimum(base().replace("weight", "weight_kg")), "2192");
    assert_eq!(read(base().replace("id", "Order")), read(base()));
    assert_eq!(optimum(with_column("customer", ["Acme", "PO-1042", "", "Acme", "Bolt"])), "2192");
}

#[test]
fn weights_under_another_name_are_refused() {
    for cell in ["7 of 10", "hoch"] {
        assert_refused(format!("{PARAMETERS}id,t,Rang\nA,12,{cell}"), "unknown column \"Rang\"");
    }
    assert_refused(
        format!("{PARAMETERS},t\n7,12\n3,20"),
        "line 4: \"3\" in the column \"column 1\"",
    );
}

#[test]
fn a_decimal_comma_that_shifts_the_cells_is_refused() {
    let table = with_column("notes", [""; 5]);
    assert_refused(table.replace("C,9,8,", "C,9,5,8"), "line 5: \"8\" in the column \"notes\"");
    assert_eq!(optimum(table.replace("C,9,8,", "C,\"9,5\",8,")), "2206");
}

#[test]
fn an_ambiguous_time_gets_its_own_remedy_and_no_other() {
    let refusal = refusal(base().replace("A,12", "A,\"1,200\""));
    assert!(refusal.ends_with("is ambiguous; write 1200 or 1.2000"), "{refusal}");
}

#[test]
fn other_text_than_utf8_needs_its_encoding() {
    let text = base().replace("A,", "Печь,");
    let sandbox = Sandbox::new();
    sandbox.write("jobs.csv", encoding_rs::WINDOWS_1251.encode(&text).0);
    sandbox.run("solve jobs.csv").exits(2).says("line 3, column 1: ").says("--encoding");
    sandbox.run("solve jobs.csv --encoding klingon").exits(2).says("no encoding is called");
    let read =
        sandbox.run("export jobs.csv --encoding windows-1251 --format jsonl").exits(0).json();
    assert_eq!(read[0]["jobs"][0]["id"], "Печь");
    sandbox.run("study jobs.csv --encoding windows-1251 --out s").exits(0);
    sandbox.run("study s --encoding windows-1251 --out t").exits(0);
    assert!(sandbox.read("t/manifest.json").contains("Печь"));
}

#[test]
fn a_code_with_leading_zeros_stays_text() {
    let read = read(format!("{PARAMETERS}instance,meta.line,t\nfirst,007,12\nsecond,7,9"));
    assert_eq!(
        [&json!(read[0])["meta"]["line"], &json!(read[1])["meta"]["line"]],
        [&json!("007"), &json!(7)]
    );
}

#[test]
fn nan_in_json_is_named() {
    for word in ["NaN", "Infinity"] {
        let text = format!("{{\"capacity\": 2,\n\"jobs\": [{{\"transport\": {word}}}]}}");
        assert_refused(text, &format!("line 2, column 24: {word} is not a number"));
    }
}

#[test]
fn digits_are_kept_or_the_refusal_names_decimals() {
    let long = base().replace("12", "12.333333333333333333333333");
    assert!(optimum(&long).starts_with("2198.66666"));
    // Only 10 decimals would fit, which leaves this weight two digits.
    let fine = format!("{PARAMETERS}t,w\n1234567.3333333333,0.0000000012345678901234567\n1,1e11");
    assert_refused(fine, "--decimals");
}

#[test]
fn the_unit_beside_a_parameter_counts_however_it_is_worded() {
    let sheet = |capacity: &str, batch_time: &str| {
        let jobs = JOBS.replace("transport", "transport (min)");
        format!(
            "Parameter,Value,Unit\ncapacity,{capacity}\nbatch time,{batch_time}\nreturn time,5\n{jobs}"
        )
    };
    for (capacity, batch_time) in [
        ("2,jobs per batch", "30,min/batch"),
        ("2,jobs/batch", "30,time per batch"),
        ("2,furnace size", "30 # minutes"),
        ("2,jobs per run", "30,(min / batch)"),
        ("2,units/batch", "30,min/cycle"),
        ("2,max per batch", "30,time/batch"),
        ("2,n/a", "30,heating/cooling"),
    ] {
        assert_eq!(optimum(sheet(capacity, batch_time)), "2192");
    }
    for capacity in ["500,kg/batch", "500,kg/day", "500,kg per batch"] {
        assert_refused(sheet(capacity, "30"), "line 2: ");
    }
    for batch_time in ["2,work shifts", "30,min/job", "30,min/pallet", "30,per job"] {
        assert_refused(sheet("2", batch_time), "line 3: ");
    }
    assert_refused(sheet("2", "2 # hours"), "in minutes and in hours");
    assert_eq!(optimum(format!("Furnace #D\n{}", sheet("2", "30"))), "2192");
    for unit in ["min/trip", "minutes per trip", "per trip", "to/from depot"] {
        assert_eq!(optimum(sheet("2", "30").replace("time,5", &format!("time,5,{unit}"))), "2192");
    }
    for batch_time in ["0.5 # hours", "0.5 h # hours"] {
        assert_eq!(optimum(sheet("2", batch_time).replace("time,5", "time,5 # minutes")), "2192");
    }
    assert_eq!(optimum(base().replace("time = 5", "time = 5 # minutes")), "2192");
    assert_refused(format!("batch cost,10,per trip\n{}", base()), "line 1: ");
    let dollars = base().replace("weight", "weight ($)");
    assert_refused(format!("batch cost,500,€/batch\n{dollars}"), "batch_cost is in");
}

#[test]
fn a_heading_with_a_clock_takes_only_its_durations() {
    let table = |clock: &str, time: &str| {
        format!("c = 1, p = 0, return = 0\nid,transport ({clock}),weight\nA,{time},1\nB,0,1")
    };
    assert_eq!(optimum(table("h:mm", "1:30")), "90");
    assert_eq!(optimum(table("mm:ss", "1:30")), "90");
    assert_refused(table("h:mm", "1.30"), "no duration");
    assert_refused(table("mm:ss", "0.0625"), "no duration");
    // As a workbook's cell arrives into which 1:30 was typed.
    assert_refused(table("mm:ss", "1h30min"), "has hours");
}

#[test]
fn a_name_may_be_followed_by_its_symbol() {
    let jobs = JOBS.replace("transport,weight", "Transport time t,Weight w");
    assert_eq!(optimum(format!("Capacity c,2\nBatch time p,30\nReturn time τ,5\n{jobs}")), "2192");
    assert_eq!(optimum(base().replace("transport", "Travel times")), "2192");
}
