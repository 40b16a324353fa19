//! Files as people and spreadsheets save them give the clean file's instance.

mod columns;
mod exports;
mod rows;
mod sample;
mod titles;
mod units;
mod values;
mod workbooks;

use std::path::Path;

use tbs::{Instance, ReadOptions, parse_instances};

const CLEAN: &str = "\
id,transport,weight,capacity,batch_time,return_time
Aé,1238,70,3,132,10
B,18.5,1000,3,132,10
";

#[track_caller]
fn read(content: impl AsRef<[u8]>) -> Vec<Instance> {
    let shown = String::from_utf8_lossy(content.as_ref());
    parse_instances(content.as_ref(), Path::new("jobs"), &ReadOptions::default())
        .unwrap_or_else(|error| panic!("{error} in\n{shown}"))
}

#[track_caller]
fn refusal(content: impl AsRef<[u8]>) -> String {
    let shown = String::from_utf8_lossy(content.as_ref());
    let read = parse_instances(content.as_ref(), Path::new("jobs"), &ReadOptions::default());
    read.err().unwrap_or_else(|| panic!("no refusal of\n{shown}")).to_string()
}

fn as_json(ids: [&str; 2]) -> String {
    format!(
        r#"{{"capacity": 3, "batch_time": 132, "return_time": 10, "jobs": [
            {{"id": "{}", "transport": 1238, "weight": 70}},
            {{"id": "{}", "transport": 18.5, "weight": 1000}}]}}"#,
        ids[0], ids[1]
    )
}

#[test]
fn every_encoding_and_line_end_reads_alike() {
    let expected = read(as_json(["Aé", "B"]));
    for text in [CLEAN.to_owned(), as_json(["Aé", "B"])] {
        for line_end in ["\n", "\r\n", "\r", "\r\r\n"] {
            let text = text.replace('\n', line_end);
            let marked = format!("\u{feff}{text}");
            assert_eq!([read(&text), read(&marked)], [expected.clone(), expected.clone()]);
            for bytes_of in [u16::to_le_bytes, u16::to_be_bytes] {
                let bytes: Vec<_> = marked.encode_utf16().flat_map(bytes_of).collect();
                assert_eq!(read(&bytes), expected);
                assert!(refusal(&bytes[2..]).contains("--encoding"));
            }
        }
    }
}

#[test]
fn tables_in_many_styles_read_alike() {
    let semicolons = CLEAN.replace(',', ";").replace('.', ",");
    let (header, rows) = CLEAN.split_once('\n').unwrap();
    for text in [
        CLEAN.replace(',', "\t"),
        CLEAN.replace(',', " , "),
        CLEAN.replace(',', "   "),
        CLEAN.replace(',', "|"),
        CLEAN.replace('\n', ",,\n,,,,,\n\n"),
        CLEAN.replace("1000", "1E+03").replace(",3,", ",3.0,"),
        CLEAN.replace("1238", "\"1,238\""),
        CLEAN.replace("18.5", "\"18,5\""),
        CLEAN.replace("Aé,", " \"Aé\","),
        CLEAN.replace("1000,3,132,10", "1000"),
        CLEAN.replace("B,", &format!("{header}\n# a \"remark, with, commas\n// B,1,1\nB,")),
        format!("sep=;\n{semicolons}"),
        semicolons.replace("1238", "1.238").replace("1000", "1\u{a0}000,00"),
        format!("[draft] Transport, and weights\nTransport\n\nExported 2024-05-01\n{CLEAN}"),
        format!("# {CLEAN}"),
        format!("```csv\n{CLEAN}```\n"),
        format!("Job ID,Transport time (min),W,c,p (min),Return Time\n{rows}"),
        format!("job,tau,w,c,p,return\n{rows}"),
        format!("j,τ_j,w_j,c,p,τ\n{rows}"),
        "p = 132 min, c = 3, return = 10 min\n#due,id,t (min),w\n5,Aé,1238,70\n6,B,18.5,1000"
            .into(),
        "Capacity,3\nbatch time = 132; tau: 10\nWEIGHT,ID,TAU\n70,Aé,1238\n1000,B,18.5".into(),
        "c=3, p=132, τ=10\n,id,t,w,customer,#due\n0,Aé,1238,70,\"x,\ny\",5\n1,B,18.5,1000,z,6"
            .into(),
    ] {
        assert_eq!(read(&text), read(as_json(["Aé", "B"])), "{text}");
    }
}

#[test]
fn plain_text_in_many_styles_reads_alike() {
    for text in [
        "2 3 132 10\n1238 70\n18.5 1000",
        "My 2 jobs\n# n c p tau\n2\t3\t132\t10\n\n  1238  70 # first\n18,5 1e3\n\n",
        "n c p τ\n2 3 132 10\ntransport weight\n1238 70\n18.5 1000\nend",
        "# transport weight\n2,3,132,10\n1238,70,,\n18.5, 1000",
    ] {
        assert_eq!(read(text), read(as_json(["J1", "J2"])), "{text}");
    }
    assert_eq!(read("vehicles: 2\n1 3 132 10\n5 6")[0].vehicles(), 2);
}

#[test]
fn a_file_can_hold_several_instances() {
    let one = as_json(["A", "B"]);
    let names = |text: String| read(text).iter().map(|i| i.name().to_owned()).collect::<Vec<_>>();
    for text in [
        format!("[{one}, {one}]"),
        format!("// two\n{one}\n\n# more\n\u{feff}{one}"),
        "1 2 3 4\n5 6\n".repeat(2),
    ] {
        assert_eq!(names(text), ["jobs-1", "jobs-2"]);
    }
    assert_eq!(names(format!("{one}\n").repeat(20_000)).len(), 20_000);
    let table = read("instance,t,c,p,return,meta.site\nx,1,2,3,4,a\n,2\ny,3,5,6,7,0.50\nx,4");
    let jobs = |instance: &Instance| instance.jobs().iter().map(|job| job.transport).collect();
    assert_eq!(table.iter().map(jobs).collect::<Vec<Vec<_>>>(), [vec![1, 2, 4], vec![3]]);
    assert_eq!(serde_json::json!(table[1])["meta"].to_string(), r#"{"site":0.5}"#);
}

#[test]
fn the_other_numbers_decide_what_a_separator_means() {
    for (first, second, meant) in [
        ("1,234", "2,5", "1.234"),
        ("1,234", "2.5", "1234"),
        ("1,234", "2", "1.234"),
        ("1.234", "2,5", "1234"),
        ("1.234", "2.5", "1.234"),
        ("0.234", "2", "0.234"),
    ] {
        let instance = &read(format!("t;c;p;return\n{first};2;3;4\n{second}"))[0];
        let transport = instance.time_unit().decimal(instance.jobs()[0].transport);
        assert_eq!(transport.to_string(), meant, "{first} beside {second}");
    }
}

#[test]
fn options_stand_in_for_parameters_and_replace_them() {
    let mut options = ReadOptions::default();
    (options.capacity, options.batch_time) = (Some(9), Some(8.into()));
    let read = parse_instances(b"t,c,return\n1,2,3", Path::new("a.csv"), &options).unwrap();
    assert_eq!((read[0].capacity(), read[0].batch_time(), read[0].return_time()), (9, 8, 3));
}
