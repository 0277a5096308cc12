//! Holds the translator against an interpreter of the checked core, on the written programs and on generated ones.
//!
//! | Variable | Meaning |
//! |---|---|
//! | `FILE` | A file or a folder of programs to compile and compare, from the repository's root. |
//! | `PROGRAMS` | How many generated programs run. |
//! | `SEED` | The number of the first. |
//! | `PER_FILE` | How many share a file, and with it the cost of the types and functions that all of them use. |
//! | `SHRINK` | How many of the failing programs are shrunk. |

mod generated;
mod generator;
mod interpreter;
mod judge;
mod shrink;
mod written;
