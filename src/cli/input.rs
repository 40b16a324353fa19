//! Reading the instances that a command names.

use std::path::Path;

use super::Failure;
use super::output::warn;
use crate::experiments::study::study_instances;
use crate::formats::{ReadError, ReadOptions, Reading, read_with_warnings};
use crate::model::Instance;

/// The instances of a file, or of a study that its folder or manifest names.
pub fn instances(path: &Path, options: &ReadOptions) -> Result<Vec<Instance>, Failure> {
    study_instances(path, options)?.map_or_else(|| Ok(read(path, options)?), Ok)
}

/// The instances of a file, once its warnings are printed.
pub fn read(path: &Path, options: &ReadOptions) -> Result<Vec<Instance>, ReadError> {
    let Reading { instances, warnings } = read_with_warnings(path, options)?;
    warnings.iter().for_each(warn);
    Ok(instances)
}
