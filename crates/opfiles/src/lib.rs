//! The text formats that opbuild reads and writes: tables and LHAPDF sets.
