//! The paper's quantities, results and files.

use std::path::Path;

use tbs::heuristic::{Conditions, Heuristic, Proposal, evaluate};
use tbs::{Format, Formulation, InstanceSpec, JobSpec, Options, Proof, ReadOptions, Record};
use tbs::{RootBound, Ties, Violation};

use super::pair;

#[test]
fn orders_batches_and_built_in_heuristics_are_priced() {
    let instance = pair();
    let cost = |proposal| evaluate(&instance, proposal).map(|(_, cost)| cost);
    assert_eq!(cost(Proposal::Order(tbs::order13(&instance, Ties::Input))), Ok(2800));
    assert_eq!(cost(Proposal::Batches(vec![vec![1], vec![0]])), Ok(9 * 105 + 10 * 205));
    assert!(matches!(cost(Proposal::Order(vec![0, 0])), Err(Violation::RepeatedJob { .. })));

    let run = |heuristic: Heuristic| heuristic.schedule(&instance, &Conditions::default());
    assert_eq!(run("smith".parse().unwrap()).unwrap().1, 1995);
    let failing = Heuristic::closure("mine", "", |_, _| Err("no luck".into())).unwrap();
    assert_eq!(run(failing).unwrap_err().to_string(), "no luck");
}

#[test]
fn the_quantities_are_in_the_users_units() {
    let job =
        |time: &str, weight: &str| JobSpec::new(time.parse().unwrap(), weight.parse().unwrap());
    let jobs = vec![job("0.5", "0.4"), job("2.5", "0.1")];
    let instance = InstanceSpec::new(2, 3.into(), 1.into(), jobs).build().unwrap();
    let found = tbs::quantities(&instance, Ties::Input);
    // The jobs arrive at 0.5 and 4, and each is a batch: 0.4 × 3.5 + 0.1 × 7.
    assert_eq!(found.algorithm1.to_string(), "2.1");
    // α = min(0.5, 3/2). The round trips are 1.5 and 3.5, so β = max(3, 5), and 3β/(α + β) = 15/5.5.
    assert_eq!([found.alpha, found.beta].map(|own| own.to_string()), ["1/2", "5"]);
    assert_eq!(found.guarantee.unwrap().to_string(), "30/11");
    // (0.4 × (1.5 + 3/2) + 0.1 × (5 + 3) + (3 × 0.5 + 2 × 3 − 1) × 0.5)/3 = 5.25/3.
    assert_eq!(found.lemma2.unwrap().to_string(), "7/4");
    let root = tbs::root_bound(&instance, RootBound::Lemma2, &Options::default()).unwrap();
    assert_eq!(instance.cost_unit().decimal(root).to_string(), "1.75");
}

#[test]
fn a_record_is_only_a_claim_until_it_is_verified() {
    let (instance, options) = (pair(), Options::default());
    let record = Record::new(&instance, &options, &tbs::solve(&instance, &options)).unwrap();
    let line = record.to_string();
    assert_eq!(line.parse(), Ok(record.clone()));
    assert_eq!(record.verify(&instance, &options), Ok(Proof::BruteForce));
    assert!(matches!(record.verify_schedule(&instance, &options), Ok(Proof::NotChecked(_))));

    let forged: Record = line.replace("199.5", "190").parse().unwrap();
    assert_eq!(forged.cost().to_string(), "190");
    assert!(forged.verify(&instance, &options).is_err() && forged.schedule(&instance).is_err());

    let other = InstanceSpec::new(1, 1.into(), 0.into(), vec![JobSpec::new(1.into(), 1.into()); 2]);
    let refusal = record.verify(&other.build().unwrap(), &options).unwrap_err();
    assert!(refusal.to_string().contains("instance_hash"), "{refusal}");
}

#[test]
fn certifying_keeps_the_solvers_bound_and_verifying_makes_a_certificate() {
    let mut design = tbs::generate::Design::default();
    design.jobs = vec![12];
    let instance = design.instances(&Default::default()).unwrap().next().unwrap().unwrap();
    let (options, mut hurried) = (Options::default(), Options::default());
    hurried.time_limit = Some(std::time::Duration::ZERO);
    let solved = Record::new(&instance, &hurried, &tbs::solve(&instance, &hurried)).unwrap();
    // The optimum, as a longer solve might have bounded it.
    let mut fields = serde_json::to_value(solved).unwrap();
    fields["lower_bound"] = 264120.into();
    (fields["ratio_max"], fields["exact"]["ratio_max"]) = Default::default();
    let mut record: Record = fields.to_string().parse().unwrap();

    record.certify(&instance, &hurried).unwrap();
    assert_eq!(record.lower_bound(), 264120.into());
    assert!(record.certified_bound().unwrap().to_f64() < 264120.0 && !record.is_certified());
    assert!(matches!(record.verify(&instance, &hurried), Ok(Proof::NotChecked(_))));
    assert_eq!(record.verify(&instance, &options), Ok(Proof::Certificate));
}

#[test]
fn an_exported_instance_reads_back_with_its_meta() {
    let mut spec = InstanceSpec::new(1, 1.into(), 0.into(), vec![JobSpec::new(1.into(), 1.into())]);
    spec.name = "one".into();
    spec.set_meta("plant", "north");
    let instances = [spec.build().unwrap()];
    let export = |format| {
        let mut file = Vec::new();
        let warnings = tbs::export(&instances, format, Formulation::default(), &mut file);
        (file, warnings.unwrap())
    };
    let (file, warnings) = export(Format::Jsonl);
    assert!(warnings.is_empty());
    let read = tbs::parse_instances(&file, Path::new("x.jsonl"), &ReadOptions::default()).unwrap();
    assert_eq!(read, instances);
    assert_eq!(Vec::from_iter(read[0].meta()), [("plant", &"north".into())]);
    assert_eq!(export(Format::Txt).1.len(), 1, "plain text has no room for meta");
}
