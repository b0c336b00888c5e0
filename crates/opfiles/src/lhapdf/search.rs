//! The directories in which sets are looked for by name.

use std::env;
use std::path::{Path, PathBuf};

/// Where LHAPDF installs its sets, below its prefix.
const DATA_DIRECTORY: &str = "share/LHAPDF";

/// `$LHAPDF_DATA_PATH` and `$LHAPATH`, then the usual places of LHAPDF's own directory, unless one
/// of the two ends in `::`.
pub fn search_path() -> Vec<PathBuf> {
    let lists = ["LHAPDF_DATA_PATH", "LHAPATH"].map(env::var_os);
    let lists = || lists.iter().flatten();
    let mut path: Vec<_> = lists().flat_map(env::split_paths).collect();
    path.retain(|dir| !dir.as_os_str().is_empty());
    if !lists().any(|list| list.as_encoded_bytes().ends_with(b"::")) {
        let prefixes = env::var_os("CONDA_PREFIX").into_iter();
        let prefixes = prefixes.chain(["/usr/local".into(), "/usr".into()]);
        path.extend(prefixes.map(|prefix| Path::new(&prefix).join(DATA_DIRECTORY)));
    }
    path
}
