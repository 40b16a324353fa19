//! The checker and the brute force, with cost code of their own.
