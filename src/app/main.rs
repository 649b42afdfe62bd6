//! The page as a binary, for development builds.

fn main() {
    motifold::app::start();
}
