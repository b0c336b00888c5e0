//! The QCD coupling and the splitting, matching and coefficient functions behind opbuild.
