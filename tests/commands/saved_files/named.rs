//! Values are read whole, in their units. The optima are from a separate brute force.

use serde_json::Value;

use crate::common::{Run, Sandbox};

const FURNACE: &str = "capacity = 3, batch time = 132, return time = 10\n";
const OVEN: &str = "capacity = 2, batch time = 30, return time = 5\n";

fn solve(content: &str, options: &str) -> Run {
    Sandbox::new().pipe(content, &format!("solve - --json {options}"))
}

#[track_caller]
fn result(run: Run) -> Value {
    run.exits(0).json().remove(0)
}

/// An empty `warning` means that there is none.
#[track_caller]
fn assert_costs(content: &str, cost: &str, warning: &str) {
    let run = solve(content, "").says(warning);
    assert_eq!(run.stderr.is_empty(), warning.is_empty(), "{content}: {run:?}");
    assert_eq!(result(run)["cost"].to_string(), cost, "{content}");
}

#[test]
fn a_parameter_takes_the_whole_of_its_value() {
    let sheet = |value: &str| {
        format!("capacity;3\nbatch time;{value}\nreturn time;10\nid;t;w\nA;1 038;70\nB;18,5;23")
    };
    assert_costs(&sheet("1 320"), "216880.5", "");
    assert_costs(&sheet("1\u{202f}320,0;;"), "216880.5", "");

    for value in [
        "2 h 12",
        "2 1/2",
        "132;140",
        "132, 140",
        "13 20",
        "130-140",
        "1e",
        "2;shifts",
        "2 x 66",
        "130 - 140",
        "2 h and 12 min",
    ] {
        solve(&sheet(value), "").exits(2).says("line 2: batch_time \"").says("is not a number");
    }
}

#[test]
fn durations_are_counted_in_the_smallest_unit_written() {
    let jobs = "Job,transport,weight\nK-101,0:42,3\nK-102,1:05,1\nK-103,0:18,4";
    let timed = format!("capacity = 2, batch time = 2:30, return time = 0:10\n{jobs}");
    assert_costs(&timed, "1910", "counted in minutes");
    assert_costs(&timed.replace("2:30", "2 h 30 min"), "1910", "counted in minutes");
    assert_costs(&timed.replace("0:42", "0:42:00"), "114600", "counted in seconds");
    let run = solve(jobs, "--capacity 2 --batch-time 2:30 --return-time 10min");
    assert_eq!(result(run)["schedule"]["routes"][0][0], "K-103");
    solve(&timed, "--batch-time 150").exits(2).says("batch_time 150 has no unit");
    solve(&timed.replace("1:05", "65"), "").exits(2).says("transport 65 has no unit");
    solve(&timed.replace("transport", "transport (min)"), "").exits(2).says("hours or minutes");
    let clocks = "capacity = 3\nbatch time = 2:12\nreturn time = 0:10\nt,w\n38,70";
    solve(clocks, "").exits(2).says("durations").says("transport 38 has no unit");
}

#[test]
fn a_time_is_read_whole_or_not_at_all() {
    let time = |text: &str| text.parse::<tbs::Time>();
    for (text, seconds) in [
        ("1:05", "3900"),
        ("26:00:01.5", "93601.5"),
        ("2 h 12 min", "7920"),
        ("1h5m", "3900"),
        ("1,5 Std.", "5400"),
        ("1 320 (min)", "79200"),
        ("1 day, 0:00:02", "86402"),
        ("P0DT1H5M0S", "3900"),
    ] {
        assert!(time(text).is_ok(), "{text}");
        let table = |own| super::read(format!("c = 1, p = 1 s, tau = 0\nt;w\n{own};1"));
        assert_eq!(table(text.to_owned()), table(format!("{seconds} s")), "{text}");
    }
    let refused = "2 h 12|2 1/2|1:5|1:60|-1:05|1:05 pm|1:05 min|5 m|5 min 2 h|2-3 h|2 h - 5 min|5 min?|1,320|h";
    refused.split('|').for_each(|text| assert!(time(text).is_err(), "{text}"));
}

#[test]
fn a_negative_time_is_refused_even_if_it_begins_with_zero() {
    for time in ["-0:12:00", "-0:12", "-0 h 5 min", "-0h12min", "-0.5", "-0.5 h", "-1 day 23:48:00"]
    {
        let table = format!("c = 2, p = 30 min, tau = 0\nid,t (h),w\nA,{time},7");
        solve(&table, "").exits(2).says(&format!("line 3: transport {time:?}"));
        solve(&format!("c = 2, tau = 0\np = {time}\nt\n5 min"), "").exits(2).says("line 2: ");
        assert!(time.parse::<tbs::Time>().is_err(), "{time}");
    }
}

#[test]
fn units_of_time_are_converted_or_refused() {
    let sheet = |unit: &str, time: &str| {
        format!("t (minutes),w,c,batch time {unit},return_min\n38,70,3,{time},10\n18.5,23")
    };
    assert_costs(&sheet("(min)", "132"), "18460.5", "");
    for unit in ["(hour)", "[in hours]", "in h"] {
        assert_costs(&sheet(unit, "2.2"), "18460.5", "in minutes and in hours");
    }
    assert_costs(&sheet("", "1 day"), "140104.5", "in minutes and in days");
    solve(&sheet("(shifts)", "132"), "").exits(2).says("\"(shifts)\" is no unit");
    solve("c = 3, p = 132 min, tau = 10\nt,w\n38,70", "").exits(2).says("38 has no unit");
    solve(&format!("{FURNACE}t,w\n38,70\n1.5 h,23"), "").exits(2).says("transport 38 has no unit");
}

#[test]
fn amounts_are_weights_or_are_refused() {
    let sheet = |name: &str, [a, b, c]: [&str; 3]| {
        format!("{OVEN}job,transport,{name}\nA,12,{a}\nB,40,{b}\nC,25,{c}")
    };
    let money = ["$1.00", "\"$1,200.00\"", "$3.50"];
    assert_costs(&sheet("weight", money), "84480", "");
    assert_costs(&sheet("weight", ["$1/h", "$1200/h", "$3.5/h"]), "84480", "");
    assert_costs(&sheet("weight", ["100%", "120000%", "350 %"]), "84480", "");
    for cells in [
        money,
        ["70 kg", "23 kg", "n/a"],
        ["3%", "4%", "5%"],
        ["EUR 7", "EUR7", "7 EUR"],
        ["$5/h", "$1k/h", "($3)"],
        ["8:00", "9:30", "17:00"],
    ] {
        solve(&sheet("cost per hour", cells), "").exits(2).says("column \"cost per hour\"");
    }
    solve(&sheet("w", ["70 kg", "2 t", "5 kg"]), "").exits(2).says("line 4: weight \"2 t\"");
    solve(&sheet("w", ["-$1", "$2", "$3"]), "").exits(2).says("line 3: weight \"-$1\"");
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

#[test]
fn floats_are_rounded_only_as_far_as_they_must_be() {
    let floats = format!(
        "{OVEN}job,transport,weight\nA,12.333333333333334,0.014285714285714285\n\
         B,40.166666666666664,0.3333333333333333\nC,0.30000000000000004,0.5238095238095238\n\
         D,85.5,0.0012345679012345679"
    );
    // Costs reach 278·10¹⁷ × 0.87·10¹⁸, and ten times that is above 2¹²⁶.
    let run = solve(&floats, "");
    let (fitted, asked) = (result(run), result(solve(&floats, "--decimals 18")));
    assert_eq!(fitted["instance_hash"], asked["instance_hash"]);
    assert!(fitted["rounding"].to_string().contains("18 decimals"), "{fitted}");
    assert_eq!(result(solve(&floats, "--decimals 19"))["rounding"], fitted["rounding"]);
    let coarse = format!("{OVEN}t,w\n12.33,0.01\n40.17,0.33\n0.3,0.52\n85.5,0");
    let hash = |run| result(run)["instance_hash"].clone();
    assert_eq!(hash(solve(&floats, "--decimals 2")), hash(solve(&coarse, "")));
    assert_costs(&format!("{OVEN}t,w\n0.30000000000000004,1"), "30.30000000000000004", "");
}
