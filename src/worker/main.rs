//! The worker as a binary, for development builds.

fn main() {
    motifold::worker::start();
}
