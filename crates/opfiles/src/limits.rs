//! Bounds on what is read and written, all far above real use.

/// Bytes in any text file.
pub const MAX_FILE_BYTES: usize = 64 << 20;
/// Lines of a table, not counting empty ones.
pub const MAX_ROWS: usize = 1_000_000;
/// Bytes of titles and comments above a table's header.
pub const MAX_PREAMBLE_BYTES: usize = 1 << 20;
/// Columns of a table or of an LHAPDF block.
pub const MAX_COLUMNS: usize = 1_000;
/// Bytes in one cell of a table.
pub const MAX_CELL_BYTES: usize = 64 << 10;
/// Bytes of YAML in an LHAPDF info file or at the top of a member.
pub const MAX_YAML_BYTES: usize = 1 << 20;
/// Levels of nesting in that YAML.
pub const MAX_YAML_DEPTH: usize = 16;
/// Knots in x, and knots in Q over all blocks, of an LHAPDF member.
pub const MAX_KNOTS: usize = 10_000;
/// Values in an LHAPDF member. As we print them, this many fit in [`MAX_FILE_BYTES`].
pub const MAX_MEMBER_VALUES: usize = 4_000_000;
/// Members of an LHAPDF set.
pub const MAX_MEMBERS: usize = 10_000;
/// The largest |x f(x)|, and the inverse of the smallest x, so that interpolation cannot overflow.
pub const MAX_MAGNITUDE: f64 = 1e99;
