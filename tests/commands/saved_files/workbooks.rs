//! A workbook gives what the same table gives in CSV.

use std::io::{Cursor, Write};

use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use super::read;
use super::sample::{assert_refused, base, optimum};
use crate::common::{Run, Sandbox};

fn zipped(entries: &[(String, String)]) -> Vec<u8> {
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in entries {
        archive.start_file(name, SimpleFileOptions::default()).unwrap();
        archive.write_all(content.as_bytes()).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

/// `h:mm` in minutes.
fn clock(cell: &str) -> Option<u32> {
    let (hours, minutes) = cell.split_once(':')?;
    Some(60 * hours.parse::<u32>().ok()? + minutes.parse::<u32>().ok()?)
}

/// Sheets with these names and tables, which start in cell B2.
fn xlsx(sheets: &[(&str, &str)]) -> Vec<u8> {
    zipped(&xlsx_parts(sheets))
}

/// The style 1 is `h:mm`, 2 is a date, 3 a percentage, and 4 has the format `CUSTOM`.
fn xlsx_parts(sheets: &[(&str, &str)]) -> Vec<(String, String)> {
    let cell = |place: String, cell: &str| match (clock(cell), cell.parse::<f64>()) {
        (Some(minutes), _) => {
            format!("<c r='{place}' s='1'><v>{}</v></c>", f64::from(minutes) / 1440.0)
        }
        (_, Ok(_)) => format!("<c r='{place}'><v>{cell}</v></c>"),
        _ if cell.starts_with('=') => format!("<c r='{place}'><f>{}</f><v/></c>", &cell[1..]),
        _ => format!("<c r='{place}' t='inlineStr'><is><t>{cell}</t></is></c>"),
    };
    let row = |(line, row): (&str, usize)| {
        let cells = line.split(',').zip('B'..).map(|(own, at)| cell(format!("{at}{row}"), own));
        format!("<row r='{row}'>{}</row>", cells.collect::<String>())
    };
    const RELATION: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let (mut entries, mut listed, mut related) = (Vec::new(), String::new(), String::new());
    for ((name, table), id) in sheets.iter().zip(1..) {
        let rows: String = table.lines().zip(2..).map(row).collect();
        let sheet = format!("<worksheet><sheetData>{rows}</sheetData></worksheet>");
        entries.push((format!("xl/worksheets/{id}.xml"), sheet));
        listed += &format!("<sheet name='{name}' sheetId='{id}' r:id='r{id}'/>");
        related += &format!(
            "<Relationship Id='r{id}' Type='{RELATION}/worksheet' Target='worksheets/{id}.xml'/>"
        );
    }
    let root =
        format!("<Relationship Id='w' Type='{RELATION}/officeDocument' Target='xl/workbook.xml'/>");
    let styles = [0, 20, 14, 9, 164].map(|id| format!("<xf numFmtId='{id}'/>")).concat();
    let styles = format!(
        "<numFmts><numFmt numFmtId='164' formatCode='CUSTOM'/></numFmts><cellXfs>{styles}</cellXfs>"
    );
    let parts = [
        ("_rels/.rels", format!("<Relationships>{root}</Relationships>")),
        (
            "xl/workbook.xml",
            format!("<workbook xmlns:r='{RELATION}'><sheets>{listed}</sheets></workbook>"),
        ),
        ("xl/_rels/workbook.xml.rels", format!("<Relationships>{related}</Relationships>")),
        ("xl/styles.xml", format!("<styleSheet>{styles}</styleSheet>")),
    ];
    entries.extend(parts.map(|(name, content)| (name.to_owned(), content)));
    entries
}

/// The workbook with some of its XML replaced.
fn edited(mut parts: Vec<(String, String)>, changes: &[(&str, &str)]) -> Vec<u8> {
    for (old, new) in changes {
        assert!(parts.iter().any(|part| part.1.contains(old)), "no {old}");
        parts.iter_mut().for_each(|part| part.1 = part.1.replace(old, new));
    }
    zipped(&parts)
}

/// The base table. Its jobs are in rows 4 to 8, with the transport times in column C.
fn base_xlsx(changes: &[(&str, &str)]) -> Vec<u8> {
    edited(xlsx_parts(&[("Jobs", &base())]), changes)
}

fn base_ods(changes: &[(&str, &str)]) -> Vec<u8> {
    edited(ods_parts(&base(), ""), changes)
}

/// One sheet, with `attributes` on each of its rows and cells.
fn ods(table: &str, attributes: &str) -> Vec<u8> {
    zipped(&ods_parts(table, attributes))
}

fn ods_parts(table: &str, attributes: &str) -> Vec<(String, String)> {
    let cell = |cell: &str| {
        let value = match (clock(cell), cell.parse::<f64>()) {
            (Some(all), _) => format!("'time' office:time-value='PT{}H{}M00S'", all / 60, all % 60),
            (_, Ok(_)) => format!("'float' office:value='{cell}'"),
            _ => format!("'string' office:string-value='{cell}'"),
        };
        format!("<table:table-cell {attributes} office:value-type={value}/>")
    };
    let row = |line: &str| {
        let cells: String = line.split(',').map(cell).collect();
        format!("<table:table-row {attributes}>{cells}</table:table-row>")
    };
    let rows: String = table.lines().map(row).collect();
    let parts = [
        ("mimetype", "application/vnd.oasis.opendocument.spreadsheet".to_owned()),
        ("META-INF/manifest.xml", "<manifest:manifest/>".to_owned()),
        ("content.xml", format!("<table:table table:name='jobs'>{rows}</table:table>")),
    ];
    parts.map(|(name, content)| (name.to_owned(), content)).into()
}

fn approx(workbook: &[u8]) -> Run {
    let sandbox = Sandbox::new();
    sandbox.write("jobs.xlsx", workbook);
    sandbox.run("approx jobs.xlsx --json")
}

const PARAMETERS: &str = "capacity,2\nbatch time,26:30\nreturn time,0:10\n";
const JOBS: &str = "id,transport,weight\nK-101,0:42,3\n102,1:05,1.234";

#[test]
fn numbers_texts_and_times_read_as_in_csv() {
    let table = format!("{PARAMETERS}{JOBS}");
    let expected = read(&table);
    assert_eq!((expected[0].batch_time(), expected[0].jobs()[1].transport), (1590, 65));
    assert_eq!(read(xlsx(&[("one", &table)])), expected);
    assert_eq!(read(ods(&table, "")), expected);
    assert_eq!(read(xlsx(&[("parameters", PARAMETERS), ("jobs", JOBS)])), expected);
}

#[test]
fn each_sheet_is_read_or_refused() {
    let table = format!("{PARAMETERS}{JOBS}");
    let run = approx(&xlsx(&[("May", &table), ("About", "Coils"), ("June", &table)])).exits(0);
    let names: Vec<_> = run.json().iter().map(|result| result["name"].clone()).collect();
    assert_eq!(names, ["jobs-May", "jobs-June"]);
    let book = |name| xlsx(&[("May", &table), (name, "trucks,2")]);
    assert_refused(book("Fleet"), "sheet \"Fleet\", row 2: ");
    assert_eq!(read(book("#Fleet")), read(&table));
}

#[test]
fn a_formula_that_was_never_calculated_is_refused() {
    let never = "a formula was never calculated";
    let asks = ("</sheets>", "</sheets><calcPr fullCalcOnLoad='1'/>");
    assert_refused(
        base_xlsx(&[asks, ("<v>25</v>", "<f>C4+13</f><v>0</v>")]),
        "row 7: column \"transport\": a formula was never",
    );
    assert_refused(base_xlsx(&[("<v>25</v>", "<f>C4+13</f><v/>")]), never);
    assert_eq!(optimum(base_xlsx(&[("<v>25</v>", "<f>C4+13</f><v>25</v>")])), "2192");
    assert_eq!(optimum(base_xlsx(&[asks])), "2192");

    let vehicles = |cell: &str| {
        let cell = format!("office:value='7'/><table:table-cell table:formula='of:=1+1'{cell}");
        edited(
            ods_parts(&base().replace("weight", "weight,vehicles"), ""),
            &[("office:value='7'/>", &cell)],
        )
    };
    assert_refused(vehicles("/>"), never);
    let calculated =
        " office:value-type='float' office:value='2'><text:p>2</text:p></table:table-cell>";
    assert_eq!(optimum(vehicles(calculated)), "1656");
}

#[test]
fn an_error_cell_is_refused_wherever_it_is() {
    for error in ["#NV", "#CALC!", "#REF!", "#Н/Д", "#¡VALOR!", "Err:502"] {
        let row = base().replace("D,25,6", &[error; 3].join(","));
        let line = base().replace("id,", &format!("{error}\nid,"));
        for table in [row, line, base().replace('D', error)] {
            for content in [xlsx(&[("Jobs", &table)]), ods(&table, ""), table.into_bytes()] {
                assert_refused(content, &format!("{error} is a spreadsheet's error"));
            }
        }
    }
    let failed = "<row r='1'><c r='B1' t='e'><f>A1</f><v>#REF!</v></c></row><row r='2'>";
    assert_refused(base_xlsx(&[("<row r='2'>", failed)]), "row 1: #REF! is a spreadsheet's error");
}

#[test]
fn a_hidden_number_is_refused() {
    let hidden = "hidden or filtered";
    assert_refused(base_xlsx(&[("<row r='5'", "<row hidden='1' r='5'")]), "row 5: ");
    let column = "<cols><col min='4' max='4' hidden='true'/></cols><sheetData>";
    assert_refused(base_xlsx(&[("<sheetData>", column)]), hidden);
    assert_refused(base_xlsx(&[("<sheet ", "<sheet state='hidden' ")]), hidden);
    assert_eq!(
        optimum(base_xlsx(&[("</sheetData>", "<row r='9' hidden='1'/></sheetData>")])),
        "2192"
    );
    assert_eq!(
        optimum(xlsx(&[("Jobs", &base().replace("B,20,3", "").replace("D,25,6", ""))])),
        "1148"
    );

    assert_refused(ods(&base(), "table:visibility='filter'"), hidden);
    let columns = "'jobs'><table:table-column table:number-columns-repeated='3'/>\
                   <table:table-column table:visibility='collapse'/>";
    let table = base().replace("weight", "weight,vehicles").replace("12,7", "12,7,2");
    assert_refused(edited(ods_parts(&table, ""), &[("'jobs'>", columns)]), hidden);
}

#[test]
fn a_formula_that_sums_up_rows_is_refused() {
    for formula in ["SUBTOTAL(109,C4:C8)", "SUM(C5:C6)", "ROUND(AVERAGE($C$4:$C$8),0)"] {
        let parts = xlsx_parts(&[("Jobs", &(base() + "Shown,36,19"))]);
        let book = edited(parts, &[("<v>36", &format!("<f>{formula}</f><v>36"))]);
        assert_refused(book, "row 9: column \"transport\": a formula sums up");
    }
    assert_eq!(optimum(base_xlsx(&[("<v>25</v>", "<f>SUM(F7:G7)</f><v>25</v>")])), "2192");
}

#[test]
fn a_value_under_a_merged_cell_is_refused() {
    let merge = |cells| format!("</sheetData><mergeCells><mergeCell ref='{cells}'/></mergeCells>");
    assert_refused(
        base_xlsx(&[("</sheetData>", &merge("D4:D5"))]),
        "row 5: column \"weight\": a value lies under",
    );
    let unsorted = merge("E8:F8'/><mergeCell ref='C6:C7'/><mergeCell ref='E4:F4");
    assert_refused(base_xlsx(&[("</sheetData>", &unsorted)]), "row 7: column \"transport\"");
    assert_eq!(optimum(base_xlsx(&[("</sheetData>", &merge("D2:F2"))])), "2192");
    let weight = "table-cell  office:value-type='float' office:value='3'";
    assert_refused(base_ods(&[(weight, &format!("covered-{weight}"))]), "under a merged cell");
}

#[test]
fn a_cell_that_is_struck_out_is_refused() {
    let fonts = "<fonts><font/><font><strike/></font></fonts><cellXfs>";
    let style = ("<xf numFmtId='9'/>", "<xf numFmtId='0' fontId='1'/>");
    assert_refused(
        base_xlsx(&[("<cellXfs>", fonts), style, ("r='B5'", "r='B5' s='3'")]),
        "struck out",
    );
    let style = "<style:style style:name='x'><style:text-properties \
                 style:text-line-through-style='solid'/></style:style><table:table ";
    let cell = ("office:value='20'", "office:value='20' table:style-name='x'");
    assert_refused(base_ods(&[("<table:table ", style), cell]), "struck out");
}

#[test]
fn a_note_or_a_text_box_that_states_something_is_refused() {
    let books = |text: &str| {
        let with_part = |path: &str, content: String| {
            let mut parts = xlsx_parts(&[("Jobs", &base())]);
            let links =
                format!("<Relationships><Relationship Id='n' Target='../{path}'/></Relationships>");
            parts.extend([
                ("xl/worksheets/_rels/1.xml.rels".into(), links),
                (format!("xl/{path}"), content),
            ]);
            zipped(&parts)
        };
        let note = format!(
            "value='20'><office:annotation><text:p>{text}</text:p></office:annotation></table:table-cell>"
        );
        [
            with_part(
                "comments1.xml",
                format!("<comment><text><r><t>{text}</t></r></text></comment>"),
            ),
            with_part(
                "drawings/1.xml",
                format!("<txBody><a:p><a:r><a:t>{text}</a:t></a:r></a:p></txBody>"),
            ),
            base_ods(&[("value='20'/>", &note)]),
        ]
    };
    books("use 2 trucks").iter().for_each(|book| assert_refused(book, "\"use 2 trucks\" states"));
    for text in ["All times in hours", "Author:\nin hours"] {
        books(text).iter().for_each(|book| assert_refused(book, "states something"));
    }
    for text in ["checked", "[Threaded comment] ?linkid=870924 Comment: checked before lunch"] {
        books(text).iter().for_each(|book| assert_eq!(optimum(book), "2192"));
    }
}

#[test]
fn a_number_has_the_unit_of_its_format() {
    let minutes = base().replace("30", "30 min").replace("= 5", "= 5 min");
    let styled = |column, style, format: &str| {
        let cells = (4..9).map(|row| format!("r='{column}{row}'"));
        let cells: Vec<_> = cells.map(|cell| (format!("{cell} s='{style}'"), cell)).collect();
        let mut changes: Vec<_> =
            cells.iter().map(|(new, old)| (old.as_str(), new.as_str())).collect();
        changes.push(("CUSTOM", format));
        let table = if column == 'C' { minutes.clone() } else { base() };
        edited(xlsx_parts(&[("Jobs", &table)]), &changes)
    };
    for format in ["0 \"h\"", "#,##0.0\\ \\h;[Red]0", "General\" hours\""] {
        assert_eq!(optimum(styled('C', 4, format)), "59385", "{format}");
    }
    assert_refused(styled('C', 4, "0 \"shifts\""), "transport \"12shifts\" is not a number");
    assert_refused(styled('C', 4, "0.0,\"s\""), "shows another number");
    assert_refused(styled('C', 4, ";;;"), "shows another number");
    let days = [("CUSTOM", "0"), ("r='C4'><v>12", "r='C4' s='4'><v>0.00833")];
    assert_refused(base_xlsx(&days), "shows another number");
    assert_refused(styled('C', 2, ""), "transport \"1900-01-12\" is not a number");
    assert_refused(styled('C', 3, ""), "transport \"1200%\" is not a number");
    assert_eq!(optimum(styled('D', 3, "")), "2192");
    for format in ["_(\"$\"* #,##0.00_);(0)", "#,##0 [$€-407]", "0.00E+00", "# ?/?"] {
        assert_eq!(optimum(styled('D', 4, format)), "2192", "{format}");
    }

    let mut parts = ods_parts(&minutes, "");
    for time in [12, 20, 9, 25, 15] {
        let shown = format!("value='{time}'><text:p>{time} h</text:p></table:table-cell>");
        parts[2].1 = parts[2].1.replace(&format!("value='{time}'/>"), &shown);
    }
    assert_eq!(optimum(zipped(&parts)), "59385");
}

#[test]
fn a_format_on_whole_columns_adds_no_cells() {
    let rest = "<table:table-row table:number-rows-repeated='1048569'>\
        <table:table-cell table:number-columns-repeated='1024'/></table:table-row>\
        <calcext:conditional-formats><calcext:condition calcext:value='&gt;5'/>\
        </calcext:conditional-formats></table:table>";
    assert_eq!(optimum(base_ods(&[("</table:table>", rest)])), "2192");
}

#[test]
fn a_stored_number_does_not_decide_what_a_typed_mark_means() {
    // A character reference makes the cell one of text.
    let book = |rows: &str| xlsx(&[("May", &format!("c,2\np,1.5\ntau,0\nt,w\n{rows}"))]);
    approx(&book("1&#44;234,1")).exits(2).says("transport \"1,234\" is ambiguous");
    approx(&book("1&#46;234,1")).exits(2).says("transport \"1.234\" is ambiguous");
    assert_eq!(read(book("1&#46;234,2&#46;5")), read(book("1.234,2.5")));
}

#[test]
fn a_small_file_cannot_unpack_to_a_huge_one() {
    let repeated = "table:number-rows-repeated='99999' table:number-columns-repeated='999'";
    approx(&ods(JOBS, repeated)).exits(2).says("once unpacked it is larger than 1 GiB");
}
