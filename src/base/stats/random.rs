//! Seeded random numbers, in named streams that do not depend on which worker draws them.

use rand::{RngExt, SeedableRng};
use serde::{Deserialize, Serialize};

pub type Random = rand::rngs::Xoshiro256PlusPlus;

/// Mixes two numbers into an evenly spread hash (the SplitMix64 finaliser).
pub const fn mix(a: u64, b: u64) -> u64 {
    let mut z = a.wrapping_mul(0x9E37_79B9_7F4A_7C15).wrapping_add(b).wrapping_add(1);
    z = (z ^ (z >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    z = (z ^ (z >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
    z ^ (z >> 31)
}

/// The generator for a seed and an index. Analyses go through a `Stream`, which names the index.
pub fn random(seed: u64, index: u64) -> Random {
    Random::seed_from_u64(mix(seed, index))
}

/// One use of randomness, declared as a constant beside the code that draws from it. Its numbers
/// follow from its name, so streams are independent, and a new name changes the reports.
#[derive(Clone, Copy)]
pub struct Stream(u64);

impl Stream {
    pub const fn named(name: &str) -> Self {
        let (mut hash, mut rest) = (0, name.as_bytes());
        while let [byte, tail @ ..] = rest {
            (hash, rest) = (mix(hash, *byte as u64), tail);
        }
        Self(hash)
    }

    /// The two streams of the main job keep the numbers that they were released with.
    pub const SEME_FITS: Self = Self(16);
    pub const CONTROL_WINDOWS: Self = Self(1);

    /// For a stream that is drawn from in one place.
    pub fn random(self, seed: u64) -> Random {
        random(seed, self.0)
    }

    /// For a stream of which each task has a part.
    pub fn task(self, seed: u64, index: u64) -> TaskSeed {
        TaskSeed { seed, index: self.0.wrapping_add(index) }
    }
}

/// What a task carries to its worker, to draw the same numbers on any of them.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct TaskSeed {
    seed: u64,
    index: u64,
}

impl TaskSeed {
    pub fn random(self) -> Random {
        random(self.seed, self.index)
    }
}

/// A draw from the standard normal distribution, by Box and Muller's method.
pub fn normal(random: &mut Random) -> f64 {
    let [radius, angle] = [(); 2].map(|()| 1.0 - random.random::<f64>());
    (-2.0 * libm::log(radius)).sqrt() * libm::cos(std::f64::consts::TAU * angle)
}

/// A draw from the gamma distribution of scale 1 (Marsaglia and Tsang 2000).
pub fn gamma(shape: f64, random: &mut Random) -> f64 {
    let uniform = |random: &mut Random| 1.0 - random.random::<f64>();
    let (boost, shape) = if shape < 1.0 {
        (libm::pow(uniform(random), 1.0 / shape), shape + 1.0)
    } else {
        (1.0, shape)
    };
    let centre = shape - 1.0 / 3.0;
    loop {
        let normal = normal(random);
        let cube = (1.0 + normal / (9.0 * centre).sqrt()).powi(3);
        if cube > 0.0
            && libm::log(uniform(random))
                < normal * normal / 2.0 + centre * (1.0 - cube + libm::log(cube))
        {
            return boost * centre * cube;
        }
    }
}
