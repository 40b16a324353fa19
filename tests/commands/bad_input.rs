//! Bad input gets exit status 2 and one message with the file, the place and the cause.

use std::fs::File;

use crate::common::Sandbox;

#[track_caller]
fn assert_refused(file: &str, content: impl AsRef<[u8]>, message: &str) {
    let sandbox = Sandbox::new();
    sandbox.write(file, content);
    let run = sandbox.run(&format!("solve {file}")).exits(2).says(message);
    assert!(run.stderr.starts_with(&format!("error: {file}: ")), "{run:?}");
    assert!(run.stderr.lines().count() == 1 && run.stderr.len() < 400, "{run:?}");
    assert_eq!(run.stdout, "");
}

#[test]
fn bad_json() {
    let sound =
        "{\"capacity\": 2, \"batch_time\": 3, \"return_time\": 1,\n\"jobs\": [{\"transport\": 5}]}";
    for (old, new, cause) in [
        ("5}", "5, \"wieght\": 2}", "job 1: unknown key \"wieght\"; the nearest is \"weight\""),
        ("\"transport", "\"tau", "the nearest is \"transport\""),
        ("\"transport\": 5", "", "job 1: transport is missing"),
        ("5}", "-5}", "transport -5 is negative"),
        ("5}", "null}", "transport null is not a number"),
        ("5}", "1e99}", "more than 38 digits"),
        ("5}", "1e30, \"weight\": 1e30}", "more than 120 bits"),
        ("5}", "5, \"transport\": 6}", "comes twice"),
        ("5}", "5, \"id\": \"J2\"}, {\"transport\": 1}", "jobs 1 and 2 have the same id"),
        ("{\"transport\": 5}", "", "there are no jobs"),
        ("{\"transport\": 5}", "[5, 1]", "job 1: expected an object"),
        ("]}", "]", "EOF"),
        ("]}", "], }", "no comma after the last item"),
        ("]}", "], \"batch_cost\": [1, 2]}", "lists 2 values"),
        ("]}", "], \"vehicles\": 1.5}", "vehicles 1.5 is not a whole number"),
        ("]}", "], \"format\": 2}", "needs a newer tbs"),
        (": 2", ": 0", "capacity must be at least 1"),
        ("\"batch_time\": 3,", "", "batch_time is missing"),
    ] {
        assert_refused("a.json", sound.replace(old, new), cause);
        assert_refused("a.json", sound.replace(old, new), "line 2, column ");
    }
}

#[test]
fn bad_tables() {
    for (rows, message) in [
        ("id,t,w\nA,1,2\n\nB,x,2", "line 5: transport \"x\" is not a number"),
        ("id,t,w\r\n\r\nA,1,", "line 4: weight is missing"),
        ("id,t,wieght\nA,1,2", "line 2: unknown column \"wieght\"; the nearest is \"weight\""),
        ("id,t,w,instnace\nA,1,2,x", "line 2: unknown column \"instnace\""),
        ("id,t,value\nA,1,2", "line 3: unknown column \"value\""),
        ("t,w,weight\n1,2,3", "line 2: the columns \"w\" and \"weight\" mean the same"),
        ("t (min),p (h)\n1,3", "line 3: the times are in minutes and in hours"),
        ("id,t,w\nA,18,5,23", "line 3: the cell \"23\" is beyond the last column"),
        ("id;t;w\nA;1.234;2", "line 3: transport \"1.234\" is ambiguous; write 1234 or 1.2340"),
        ("id,t,w\nA,\"1,234\",2", "line 3: transport \"1,234\" is ambiguous"),
        ("t,p\n1,3\n2,4", "line 4: batch_time 4 differs"),
        ("id,t,w\nA,1,2\nTotal,1,2", "line 4: \"Total\" looks like a row of sums"),
        ("instance,t\nx,1\nSum:,1", "line 4: \"Sum:\" looks like a row of sums"),
        ("Vehicle 2\nt\n1", "line 2: \"Vehicle 2\" states something"),
        ("id,t,w\nA,1,2\n,1,2", "line 4: id is missing"),
        ("id,t,w\n#1,1,2", "line 3: \"#1\" may be a name or a comment"),
        ("t,w\n1,2\n#N/A,70", "line 4: column \"t\": #N/A is a spreadsheet's error"),
        ("t\n1\n#REF!", "line 4: column \"t\": #REF! is a spreadsheet's error"),
        ("id,t,w\nA,1,2\n#WERT,#WERT,#WERT", "line 4: \"#WERT\" may be a name or a comment"),
        ("no,t,w\n#1042,38,70", "line 3: \"#1042\" may be a name or a comment"),
        ("spare vehicles = 2\nt\n1", "line 2: \"spare vehicles = 2\" states something"),
        ("batch cost = 500k€\nt\n1", "line 2: batch_cost \"500k€\" is not a number"),
        ("p = 3 h\nt (min)\n1", "line 4: the times are in minutes and in hours"),
        ("p (h) = 3\nt (min)\n1", "line 4: the times are in minutes and in hours"),
        ("t,w,note\n1,2,\"open\n3,4,x\n", "line 3: a quote opens here"),
        ("A,1,2\nid,t,w\nB,1,2", "line 2: \"A,1,2\" states something"),
        ("vehicels = 2\nt\n1", "line 2: \"vehicels = 2\" states something"),
        ("id,t,w,,vehicles,2\nA,1,2", "line 2: unknown column \"2\"; put parameters above"),
        ("id t w\nA 1 2 3", "line 3: the cell \"3\" is beyond the last column"),
        ("1,2\nid,t,w\nA,1,2", "line 2: expected the four numbers"),
        ("id,t,w", "line 2: no job follows the header"),
    ] {
        assert_refused("a.csv", format!("c = 2, p = 3, tau = 1\n{rows}"), message);
    }
    assert_refused("a.csv", "t\n1", "capacity is missing; add it to the file, or pass --capacity");
    assert_refused(
        "a.csv",
        "38,70\n18,23",
        "line 1: expected the four numbers n c p τ, or a header",
    );
}

#[test]
fn bad_plain_text() {
    for (text, message) in [
        ("3 2 1 0\n1 1\n", "line 1: n is 3, but the file ends after 1 job"),
        ("1 2 1 0\n1 1\n2 2", "line 3: there are more jobs than n says"),
        ("1 2 1 0\n1 1\n2", "line 3: there are more jobs than n says"),
        ("1 2 1 0\n1 1 1", "line 2: expected transport and weight, but found 3"),
        ("1 2 1x 0\n1 1", "line 1: batch_time \"1x\" is not a number"),
        ("n p c tau\n1 2 1 0\n1 1", "line 1: the order must be n c p τ"),
        ("1 2 1 0\nweight transport\n1 1", "line 2: the order must be transport weight"),
        ("1 2 1 0\n1 1\nvehicles 2", "a parameter follows the last job"),
        ("0 2 1 0", "line 1: there are no jobs"),
        ("", "there is no instance in it"),
    ] {
        assert_refused("a.txt", text, message);
    }
}

#[test]
fn what_is_not_a_text_file() {
    assert_refused("a.xlsx", b"PK\x03\x04\x14\x00\x06\x00", "it is not text");
    assert_refused("a.csv", b"\xff\xfet\x00\x00\xd8", "this is not text in UTF-16LE");
    let sandbox = Sandbox::new();
    sandbox.run("solve absent.json").exits(2).says("absent.json: No such file");
    sandbox.run("approx .").exits(2).says(".: Is a directory");
}

#[test]
fn each_stated_limit_is_enforced() {
    let long = "x".repeat(1001);
    assert_refused("a.txt", "20000001 2 1 0", "more than 20000000 jobs");
    assert_refused("a.txt", "words\n".repeat(1001), "line 1001: expected the four numbers");
    assert_refused("a.csv", format!("t{}\n1", ",x".repeat(1000)), "more than 1000 columns");
    assert_refused("a.csv", format!("id,t\n{long},1"), "more than 1000 characters");
    assert_refused("a.json", format!("{{\"name\": \"{long}\"}}"), "more than 1000 characters");
    assert_refused(
        "a.json",
        "[".repeat(1_000_000) + &"]".repeat(1_000_000),
        "expected an instance",
    );
    for depth in [33, 1_000_000] {
        let nested = format!("{}1{}", "{\"a\":".repeat(depth), "}".repeat(depth));
        assert_refused("a.json", format!("{{\"meta\": {nested}}}"), "nested at most 32 deep");
    }
    let sandbox = Sandbox::new();
    File::create(sandbox.path("sparse.json")).unwrap().set_len((1 << 30) + 1).unwrap();
    sandbox.run("solve sparse.json").exits(2).says("larger than 1 GiB");
}

#[test]
fn bad_options() {
    for (command, cause) in [
        ("solve - --time-limit=-1", "is negative"),
        ("solve - --time-limit 1e30", "too long"),
        ("solve - --memory-limit 500", "at least 1M"),
        ("solve - --threads 0", "at least 1"),
        ("solve - --gap 5", "from 0 to 1"),
        ("solve - --gap 5%", "such as 0.01 for 1%"),
        ("generate --transport 9..1", "LO ≤ HI"),
        ("generate --family tight-many", "needs its scale"),
        ("generate --family tight-many --k 5000", "too large"),
        ("hunt --jobs 5 --capacity 2 --heuristic best", "one of algorithm1"),
    ] {
        Sandbox::new().run(command).exits(2).says(cause);
    }
}
