//! Memory-map a stored DGLAP evolution operator and apply it.
