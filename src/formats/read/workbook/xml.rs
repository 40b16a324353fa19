//! Walking the XML parts of a workbook.

use std::io::Read;

use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion, escape};

use super::{Archive, damaged};
use crate::formats::read::fault::Fault;

pub struct Element<'a> {
    tag: BytesStart<'a>,
    /// Its own text, and that of its paragraphs.
    pub text: String,
}

impl Element<'_> {
    /// Without its prefix.
    pub fn name(&self) -> &str {
        self.tag.local_name().into_inner()
    }

    /// The attribute that is called `name`, with any prefix if that has none. Empty if it is absent.
    pub fn get(&self, name: &str) -> String {
        let mut all = self.tag.attributes().flatten();
        let own = all.find(|own| own.key.as_ref() == name || own.key.local_name().as_ref() == name);
        own.and_then(|own| own.normalized_value(XmlVersion::Implicit1_0).ok())
            .unwrap_or_default()
            .into()
    }

    pub fn is_set(&self, name: &str) -> bool {
        matches!(self.get(name).as_str(), "1" | "true")
    }
}

/// What `pick` takes from the elements of the part at `path`, which may be absent.
pub fn collect<T, All: Default + Extend<T>>(
    archive: &mut Archive,
    path: &str,
    mut pick: impl FnMut(&Element) -> Option<T>,
) -> Result<All, Fault> {
    let mut all = All::default();
    if archive.index_for_name(path).is_some() {
        walk(archive, path, |element, _| {
            all.extend(pick(element));
            Ok(())
        })?;
    }
    Ok(all)
}

/// Calls `visit` as each element of the part at `path` ends, with the elements around it.
pub fn walk(
    archive: &mut Archive,
    path: &str,
    mut visit: impl FnMut(&Element, &[Element]) -> Result<(), Fault>,
) -> Result<(), Fault> {
    let mut xml = String::new();
    archive.by_name(path).map_err(damaged)?.read_to_string(&mut xml).map_err(damaged)?;
    let (mut reader, mut open) = (Reader::from_str(&xml), Vec::<Element>::new());
    reader.config_mut().expand_empty_elements = true;
    loop {
        let text = match reader.read_event().map_err(damaged)? {
            Event::Start(tag) => {
                open.push(Element { tag, text: String::new() });
                continue;
            }
            Event::Text(text) => text.xml10_content().into_owned(),
            Event::GeneralRef(name) => {
                escape::unescape(&format!("&{};", name.xml10_content())).map_err(damaged)?.into()
            }
            Event::End(_) => {
                let element = open.pop().ok_or_else(|| damaged("its XML is malformed"))?;
                visit(&element, &open)?;
                match element.name() {
                    "span" | "a" | "r" | "t" => element.text,
                    "p" | "s" | "tab" | "line-break" => element.text + " ",
                    _ => continue,
                }
            }
            Event::Eof if open.is_empty() => return Ok(()),
            Event::Eof => return Err(damaged("its XML is cut off")),
            _ => continue,
        };
        open.last_mut().into_iter().for_each(|parent| parent.text += &text);
    }
}
