//! What every report says, whether it is of one study or of several.

use super::methods::{commands, methods};
use super::setup::Setup;
use crate::report::escape;
use crate::report::render::Document;
use crate::report::subject::Subject;
use crate::report::theorems::{disagreements, false_claims};

/// It lacks only the title, the findings, the tables and the figures.
pub fn document(&Subject { studies, options, .. }: &Subject) -> Document {
    let mut document = Document {
        methods: methods(studies),
        commands: studies.iter().flat_map(|study| commands(study.dataset)).collect(),
        latex_prefix: options.latex_prefix.clone().unwrap_or_else(|| "tbs".into()),
        ..Document::default()
    };
    for study in studies {
        let own = |line: String| match studies.len() {
            1 => line,
            _ => format!("In {}: {line}", escape::name(&study.dataset.name)),
        };
        document.contradictions.extend(study.contradictions().map(own));
        document.caveats.extend(Setup::of(study).warnings().into_iter().map(own));
        document.warnings.extend(study.dataset.input_warnings.iter().cloned().map(own));
        document.warnings.extend(false_claims(study).into_iter().map(own));
    }
    if studies.len() > 1 {
        document.contradictions.extend(disagreements(studies));
        document.caveats.extend(Setup::new(studies).differences());
    }
    document.warnings.extend(document.caveats.clone());
    document
}
