//! What is refused, and what is scaled. scripts/test_milp.py gives the models to solvers.

use std::path::Path;

use clap::ValueEnum;

use super::*;
use crate::experiments::generate::{Design, Family};
use crate::formats::{ReadOptions, parse_instances};

/// `text` is plain text: n, c, p and τ, and then each job's transport time and weight.
fn written(text: &str, formulation: Formulation, format: Format) -> Result<String, String> {
    let text = text.replace("; ", "\n");
    let instances = parse_instances(text.as_bytes(), Path::new("a.txt"), &ReadOptions::default());
    let mut out = Vec::new();
    let milp = Milp::new(&instances.unwrap()[0], formulation, &Interrupt::default());
    milp.map_err(|cause| cause.to_string())?.write(&mut out, format).unwrap();
    Ok(String::from_utf8(out).unwrap())
}

#[test]
fn numbers_beyond_a_solvers_tolerances_are_refused() {
    for (text, cause) in [
        ("4 2 2 0; 1 7; 2 3; 3 8; 500000 0", "times range from 3 to 500000"),
        ("4 2 2 0; 1 7; 2 3; 3 8; 500000 1", "times range from 3 to 500000"),
        ("3 3 3.199 3.8; 3.259 7; 2.219 5; 3807.849 0", "times range from 5.418 to 3811.649"),
        ("2 2 3e-7 5e-8; 12e-8 7; 2e-7 3", "multiply the weights and any batch cost by 1e6"),
        ("2 2 30 5; 12 7e-9; 20 3e-9", "multiply the weights and any batch cost by 1e7"),
        ("2 2 30 5; 12 7e18; 20 3e18", "divide the weights and any batch cost by 1e7"),
    ] {
        for &formulation in Formulation::value_variants() {
            let refusal = written(text, formulation, Format::Lp).unwrap_err();
            assert!(refusal.starts_with("\"a\" ") && refusal.contains(cause), "{refusal}");
        }
    }
}

#[test]
fn only_the_textbook_model_has_a_big_m_to_refuse() {
    let text = format!("61 1 2 0; 1 7{}", "; 2000 1".repeat(60));
    let refusal = written(&text, Formulation::Textbook, Format::Lp).unwrap_err();
    assert!(refusal.contains("no big M"), "{refusal}");
    assert!(written(&text, Formulation::Compact, Format::Lp).is_ok());
}

#[test]
fn tiny_times_get_a_stated_unit_and_the_cost_keeps_its_own() {
    let model = written("1 1 3e-7 0; 125e-9 7e9", Formulation::Textbook, Format::Lp).unwrap();
    for part in ["units of 1e-9", " cost: + 7 C_1\n", "- 125 x_1_1_1"] {
        assert!(model.contains(part), "{part} in {model}");
    }
}

#[test]
fn no_number_is_too_long_for_cbc() {
    let text = "2 2 30 5; 12.333333333333333333333333 7; 1e-24 3";
    let model = written(text, Formulation::Textbook, Format::Mps).unwrap();
    assert!(model.contains(" -17.333333333333332\n"), "{model}");
    let rows = model.lines().filter(|line| !line.starts_with('*'));
    assert!(rows.flat_map(str::split_whitespace).all(|word| word.len() < 25), "{model}");
}

#[test]
fn generated_instances_are_within_the_limits() {
    for resolution in [1, 1000] {
        let design = Design {
            families: vec![Family::Uniform, Family::Proportional],
            jobs: vec![5, 100, 1000],
            capacities: vec![2, 3, 50],
            loads: ["0.25", "1", "4"].map(|load| load.parse().unwrap()).into(),
            count: 1,
            resolution,
            ..Design::default()
        };
        for instance in design.instances(&Interrupt::default()).unwrap().map(Result::unwrap) {
            let verdict = Precision::new(&instance)
                .check(&Data::new(&instance, &Interrupt::default()), Formulation::Textbook);
            assert_eq!(verdict, Ok(()), "{}", instance.name());
        }
    }
}

#[test]
fn an_interrupt_ends_the_building() {
    let instances = parse_instances(b"1 1 3 0\n2 7", Path::new("a.txt"), &ReadOptions::default());
    let (instances, interrupt) = (instances.unwrap(), Interrupt::default());
    interrupt.raise();
    for &formulation in Formulation::value_variants() {
        assert!(Milp::new(&instances[0], formulation, &interrupt).is_err());
    }
}
