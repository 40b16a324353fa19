//! Damaged files. For a long run, set `PROPTEST_CASES` and build with `--release`.

use std::path::Path;

use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{Config, RngSeed};
use tbs::{ReadOptions, Ties, algorithm1, check, parse_instances};

const SEEDS: [&str; 12] = [
    include_str!("../fixtures/instances-format1.jsonl"),
    include_str!("../../instances/furnace.json"),
    include_str!("../../instances/furnace.csv"),
    "Title\nc = 2, p = 3,5\ninstance;id;τ_j;w;τ;meta.a;note\nx;\"A\";1.234,5;2;1;b;\"c\nd\"\ny;B;3;4;0",
    "# t\tw\tc\tp\treturn\tm\tlambda\n1\t2\t3\t4\t5\t2\t0.5\n6\t7\t3\t4\t5\t2\t0.5",
    "t w c p return\n1 2 3 4 5\n6 7 3 4 5",
    "vehicles 2\nn c p tau\n2 2 1,5 0\n1 2 # a\n3 4\n1 1 1 1\n0 0",
    "c,p (h:mm),return\n2,2:30,0\nOven (week 2)\nJob,\"t\n(h)\",w\nA,1:05,$3\nB,2 h 1 min,$4",
    "c: 2; p = 1 320 min; tau 5 s # é\n\"t_min\" \"w\"\n\"1\" 12 3%\n\"2\" 0.30000000000000004 1%",
    "Furnace 2, 1 May 2024 # é\ntimes in min\nn = 2, c,2,jobs\np;3;min\ntau=0\n,t,w\n,min,-\nA,1,2,ok\nB,3,4",
    r#"{"t": {"a": 1, "b": 2}, "w": {"a": 3, "b": 4}, "c": 2, "p": 3, "return": 0}"#,
    r#"[{"id": "A", "t": "PT1H5M", "c": 2, "p": "1 day", "return": 0}, {"id": "B", "t": "1:05"}]"#,
];

const PIECES: [&str; 40] = [
    ",",
    ";",
    "\t",
    "|",
    " ",
    "\n",
    "\r",
    "\"",
    "#",
    "//",
    "%",
    ".",
    "-",
    "=",
    ":",
    "(",
    "[",
    "]",
    "{",
    "}",
    "\\",
    "τ",
    "é",
    "\u{feff}",
    "\u{a0}",
    "\u{1a}",
    "\0",
    "0",
    "1",
    ",000",
    "e",
    "e37",
    "e-38",
    "18446744073709551615",
    "340282366920938463463374607431768211455",
    "null",
    "id",
    "tau",
    "meta.",
    "```",
];

/// Up to four places of a sound file are cut out and written over.
fn damaged() -> impl Strategy<Value = Vec<u8>> {
    let patch = prop_oneof![
        8 => select(&PIECES[..]).prop_map(|piece| piece.as_bytes().to_vec()),
        1 => prop::collection::vec(any::<u8>(), 0..3),
    ];
    let cut = prop_oneof![6 => 0..2usize, 1 => 0..60usize];
    let edits = prop::collection::vec((any::<Index>(), cut, patch), 1..5);
    (select(&SEEDS[..]), edits).prop_map(|(seed, edits)| {
        let mut bytes = seed.as_bytes().to_vec();
        for (place, cut, patch) in edits {
            let start = place.index(bytes.len() + 1);
            bytes.splice(start..bytes.len().min(start + cut), patch);
        }
        bytes
    })
}

/// A file is refused, or gives instances that can be scheduled and that survive being written.
fn assert_sound(content: &[u8]) {
    let read = |content: &[u8]| parse_instances(content, Path::new("f"), &ReadOptions::default());
    for instance in read(content).unwrap_or_default() {
        check(&instance, &algorithm1(&instance, Ties::Input)).unwrap();
        let written = serde_json::to_vec(&instance).unwrap();
        assert_eq!(read(&written), Ok(vec![instance]));
    }
}

#[test]
fn the_seeds_are_sound_files() {
    for seed in SEEDS {
        parse_instances(seed.as_bytes(), Path::new("f"), &ReadOptions::default()).unwrap();
    }
}

proptest! {
    #![proptest_config(Config {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::with_cases(2000)
    })]

    #[test]
    fn no_damage_makes_a_reader_panic(content in damaged()) {
        assert_sound(&content);
    }
}
