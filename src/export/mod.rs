//! Writing a graph to files.
