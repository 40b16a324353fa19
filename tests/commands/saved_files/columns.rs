//! What a column is called, and what happens to one that is not read.

use std::path::Path;

use serde_json::json;
use tbs::{ReadOptions, instance_hash, parse_instances};

use super::read;
use super::sample::{
    JOBS, OVEN, PARAMETERS, assert_costs, assert_refused, base, optimum, solve, with_column,
};
use crate::common::Sandbox;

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
fn a_name_may_be_followed_by_its_symbol() {
    let jobs = JOBS.replace("transport,weight", "Transport time t,Weight w");
    assert_eq!(optimum(format!("Capacity c,2\nBatch time p,30\nReturn time τ,5\n{jobs}")), "2192");
    assert_eq!(optimum(base().replace("transport", "Travel times")), "2192");
}

#[test]
fn tables_from_other_programs_are_read_as_they_are_meant() {
    for table in [
        "id,\"Transport\ntime\",weight\nA,12,3\nB,40,1\nC,25,4",
        "\"Job\nname\",transport,weight\nA,12,3\nB,40,1\nC,25,4",
        "\"id\" \"transport\" \"weight\"\n\"1\" \"A 1\" 12 3\n\"2\" \"B\" 40 1\n\"3\" \"C\" 25 4",
        "| id | transport | weight |\n|---|--:|--:|\n| A | 12 | 3 |\n| B | 40 | 1 |\n| C | 25 | 4 |",
    ] {
        assert_costs(&format!("{OVEN}{table}"), "531", "");
    }
    assert_costs(&format!("{OVEN}\"t\" \"w\"\n\"a\" 12 3\n\"b\" 40 1\n\"c\" 25 4"), "531", "");
    for printed in
        ["t w\n1 12 3\n2 40 1\n3 25 4", "id\tt\tw\n0\tA\t12\t3\n1\tB\t40\t1\n2\tC\t25\t4"]
    {
        solve(&format!("{OVEN}{printed}"), "").exits(2);
    }
    let block = "capacity,batch_time,return_time,vehicles\n2,30,5,1\n\nt,w\n12,3\n40,1\n25,4";
    let record = |t, w| format!(r#"{{"transport":{t}.0,"weight":{w},"c":2,"p":30,"return":5}}"#);
    let records = [record(12, 3), record(40, 1), record(25, 4)];
    for text in [
        block,
        &format!("[{}]", records.join(",")),
        &records.join("\n"),
        &format!(r#"{{"0":{},"1":{},"2":{}}}"#, records[0], records[1], records[2]),
        &format!(r#"{{"schema":{{}},"data":[{}]}}"#, records.join(",")),
        r#"{"columns": ["id","t","w","c","p","return"], "index": [0,1,2],
            "data": [["jobs",12,3,2,30,5], ["B",40,1,2,30,5], ["C",25,4,2,30,5]]}"#,
        r#"{"t": {"0":12,"1":40,"2":25}, "w": [3,1,4], "c": 2, "p": 30, "return": 5}"#,
    ] {
        assert_costs(text, "531", "");
    }
    solve(&records.join("\n").replace(":1,", ":null,"), "").exits(2).says("record 2: weight is");
    solve(&records.join("\n").replace(":1,", ":NaN,"), "").exits(2).says("line 2, column 28: ");
    let run = solve("job,duration,weight,due\n1,12,3,50\n2,40,1,70", "").exits(2);
    run.says(
        "line 1: there is no transport column among [\"job\", \"duration\", \"weight\", \"due\"]",
    );
}
