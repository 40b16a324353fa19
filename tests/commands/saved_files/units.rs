//! Times and amounts are read whole, in their units, or are refused.

use super::read;
use super::sample::{
    FURNACE, JOBS, OVEN, PARAMETERS, assert_costs, assert_refused, base, optimum, result, solve,
    with_column,
};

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
        let table = |own| read(format!("c = 1, p = 1 s, tau = 0\nt;w\n{own};1"));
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
