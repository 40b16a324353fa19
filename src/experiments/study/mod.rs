//! A study: many instances solved, with every run kept on disk.
