//! The lines around a table are parameters, plain titles or errors.

use super::sample::{
    JOBS, PARAMETERS, assert_costs, assert_refused, base, optimum, solve, with_column,
};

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
