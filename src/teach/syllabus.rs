//! What each lesson says, and its knobs.

pub struct Lesson {
    /// Routes carry it, so it never changes.
    pub id: &'static str,
    pub title: &'static str,
    pub text: &'static str,
    pub question: &'static str,
    /// `tests/native/lessons.rs` holds each to what the lesson shows.
    pub answer: &'static str,
    pub knobs: &'static [Knob],
    pub is_simulator: bool,
}

pub struct Knob {
    pub label: &'static str,
    /// The least, the first shown, the most, and the step.
    pub range: [f64; 4],
    /// Where the values are choices, their names.
    pub choices: &'static [&'static str],
    /// Whether the page can play through it.
    pub plays: bool,
}

const fn slider(label: &'static str, range: [f64; 4]) -> Knob {
    Knob { label, range, choices: &[], plays: false }
}

const fn choice(label: &'static str, choices: &'static [&'static str]) -> Knob {
    Knob { label, range: [0.0, 0.0, choices.len() as f64 - 1.0, 1.0], choices, plays: false }
}

pub const WORDS: [&str; 4] = ["TGACTCAG", "CCGCNAGGTGGC", "CGGNNNNNNNNNNNCCG", "CACGTG"];

const PURITY: Knob = slider("Chance that a letter is right", [0.5, 0.92, 1.0, 0.01]);
const ALPHA: Knob = slider("True alpha", [0.3, 1.0, 1.5, 0.1]);
const NOISE: Knob = slider("Noise", [0.0, 0.1, 0.9, 0.05]);
const MIXTURE: Knob = slider("Share of cells with another shape", [0.0, 0.0, 0.5, 0.05]);
const SEED: Knob = slider("Random seed", [1.0, 1.0, 100.0, 1.0]);

pub const LESSONS: [Lesson; 14] = [
    Lesson {
        id: "logo",
        title: "From sites to a logo and a p-value",
        text: "A factor binds many spellings of one word. Count the letters in each column of its sites, and you have \
            a matrix. A logo draws each column as tall as it is informative. Any word then gets a score, and its \
            p-value is the share of random words that score as well.",
        question: "Lower the number of sites to 5. Does the counted logo hold more information than the true one, or less?",
        answer: "More. Five sites often agree by chance, so the logo looks surer than the truth is. With 300 sites the two are nearly the same.",
        knobs: &[
            slider("Sites", [5.0, 30.0, 300.0, 5.0]),
            PURITY,
            slider("Cut-off, bits", [0.0, 8.0, 14.0, 0.5]),
        ],
        is_simulator: false,
    },
    Lesson {
        id: "em",
        title: "Expectation maximisation, step by step",
        text: "With the matrix you could find the sites, and with the sites you could count the matrix. EM starts from \
            a guess and does both in turn. Each step fits the data better, but only climbs the hill that it started on.",
        question: "Play it from the good start, then from the bad one. Why does a motif finder try many starts?",
        answer: "From the good start, the guesses settle on the planted sites and the logo becomes the true one. From the bad start, EM improves a motif that is not there and never leaves it. Only another start can find the real one.",
        knobs: &[
            Knob { plays: true, ..slider("Step", [0.0, 0.0, 25.0, 1.0]) },
            choice("Start", &["good: three letters right", "bad: an unrelated word"]),
            PURITY,
        ],
        is_simulator: false,
    },
    Lesson {
        id: "background",
        title: "Why the background matters",
        text: "These 200,000 letters are random, and nothing was planted. At p = 0.0001 on two strands, any motif should \
            have about 40 chance sites. That only holds if the background model has the sequence's own letter frequencies.",
        question: "Raise the share of G and C to 0.7, as in a CpG island. Which motif seems enriched, and what mends that?",
        answer: "With the uniform background, the GC-rich motif gets several times the 40 sites that chance should give, and the AT-rich one almost none. Take the background from the input, and all three are back near 40.",
        knobs: &[
            slider("Share of G and C", [0.3, 0.65, 0.7, 0.05]),
            choice("Background", &["uniform", "from the input"]),
        ],
        is_simulator: false,
    },
    Lesson {
        id: "repeats",
        title: "Repeats and overlaps fool a motif finder",
        text: "A test takes each sequence for separate evidence. Copies of a repeat, and peaks that were called twice, \
            share their letters without any factor being bound. No motif was planted here.",
        question: "Take the repeat away, and then have each peak called three times. When does the simple count find a motif?",
        answer: "With the repeat, and with the overlaps: both make one stretch of DNA count many times. With neither, it finds \
            nothing. Motifold finds nothing in all three cases, since it merges overlaps and sets repeats apart.",
        knobs: &[
            slider("Share with a copy of a repeat", [0.0, 0.15, 0.25, 0.05]),
            slider("Times that each peak was called", [1.0, 1.0, 4.0, 1.0]),
        ],
        is_simulator: false,
    },
    Lesson {
        id: "centre",
        title: "Central enrichment",
        text: "A bound site lies near its peak's summit, and a chance match lies anywhere. CENTDIST needs no control: it \
            asks whether a motif's sites gather at the centre. The histogram counts all matches of the planted motif, chance ones too.",
        question: "Widen the spread to 250 bp. The sites are all still there, so why is the signal gone?",
        answer: "The histogram has become flat. The test only asks where the sites lie, so a motif that is spread evenly is invisible to it. For such data, as for promoters, test against a control.",
        knobs: &[
            slider("Share of peaks with a site", [0.0, 0.4, 1.0, 0.05]),
            slider("Spread, bp", [10.0, 40.0, 250.0, 10.0]),
        ],
        is_simulator: false,
    },
    Lesson {
        id: "chip",
        title: "Did the ChIP work?",
        text: "A ChIP that fails still gives peaks, because open chromatin breaks most easily. Open chromatin has motifs \
            of its own, and they too lie at the summits. In this cell, a fifth of all open peaks have a GATA site.",
        question: "The antibody has pulled down nothing, yet GATA sites gather at the summits. What does it take to see that the ChIP failed?",
        answer: "The cell's open peaks. Against them nothing stands out, and the verdict becomes \"like open chromatin\". \
            Raise the share that is pulled down to 0.3, and the verdict is \"direct\" against the open peaks too.",
        knobs: &[
            slider("Share of peaks that the antibody pulled down", [0.0, 0.0, 0.8, 0.05]),
            choice("Open peaks", &["not given", "given"]),
        ],
        is_simulator: false,
    },
    Lesson {
        id: "gaps",
        title: "Flexible gaps",
        text: "Two factors may bind together at no one distance, which a single matrix cannot describe. DFGP joins two \
            words across any gap up to a limit, and asks whether they are neighbours more often than chance.",
        question: "Set the range of gaps to 0. What changes in the result?",
        answer: "The histogram of gaps shrinks to one bar, and that gap is reported as preferred. With a wide range the pair is still found, but no gap is preferred.",
        knobs: &[
            slider("Share with the pair", [0.0, 0.2, 0.6, 0.02]),
            slider("Shortest gap", [0.0, 5.0, 15.0, 1.0]),
            slider("Range of gaps", [0.0, 15.0, 15.0, 1.0]),
        ],
        is_simulator: false,
    },
    Lesson {
        id: "pareto",
        title: "The Pareto front",
        text: "A strict module is surprising but covers few sequences; a loose one covers many but means little. GCMD \
            does not choose. For each support it finds the rarest module, and those form the front.",
        question: "Click along the front from left to right. Is the module that covers the most sequences the best one?",
        answer: "No. It covers so many because it takes in chance matches. The best E-value belongs to a stricter form of the planted pair, which covers fewer.",
        knobs: &[slider("Share with the pair", [0.1, 0.5, 1.0, 0.05]), PURITY],
        is_simulator: false,
    },
    Lesson {
        id: "model",
        title: "A model of words",
        text: "Several factors bind in these peaks, so no single motif finds them all. A model gives every word of ten \
            letters a weight, and adds up the weights along a sequence. Its AUC is the chance that a peak outscores a \
            control sequence, and it is measured on sequences that the model has not seen.",
        question: "Take the sites away, and give the peaks 0.15 more G and C. The AUC stays high. Has the model learnt what binds?",
        answer: "No. Counting G and C does as well, and the answer says so. With the sites, the model is far ahead of both \
            composition and the best single motif, and its strongest words spell the three planted motifs.",
        knobs: &[
            slider("Peaks", [100.0, 900.0, 1500.0, 100.0]),
            slider("Share with a site", [0.0, 0.9, 1.0, 0.1]),
            slider("More G and C than the control", [0.0, 0.0, 0.15, 0.05]),
        ],
        is_simulator: false,
    },
    Lesson {
        id: "targets",
        title: "From a site through a loop to a gene",
        text: "A factor binds where the DNA is open and holds its site. That peak then acts on the genes that it touches. \
            Contact falls with distance, unless a loop brings two places together. So a peak's gene is predicted from \
            its activity and its contact, and need not be the nearest one.",
        question: "Add the loop, and then break the site with a variant. Which gene would lose GATA1's help?",
        answer: "FAR. Without the loop the peak's strongest link leads to NEAR, and with it to FAR. The variant leaves the \
            links as they are, but GATA1 is no longer likely to bind the peak. Each step is a prediction, which \
            an experiment must test.",
        knobs: &[
            choice("The site", &["whole", "broken by a variant"]),
            choice("A loop", &["none", "from the peak to FAR"]),
            slider("Signal of the peak", [5.0, 40.0, 60.0, 5.0]),
        ],
        is_simulator: false,
    },
    Lesson {
        id: "fold",
        title: "From contacts to 3D",
        text: "Loci that touch often lie close: distance is contacts to the power of minus alpha. ChromSDE searches for \
            alpha, and for points with those distances. These contacts come from a helix, which is drawn beside the result.",
        question: "Raise the noise to 0.5. Then lower it again, and give half of the cells another shape. Which does the verdict call a mixture?",
        answer: "Only the second. Noise differs from one pair of bins to the next, while a second shape leaves a pattern that no single structure fits. The Consensus Index cannot tell them apart: here the noise lowers it more than the mixture does. Nor does it fall steadily as more cells take the other shape.",
        knobs: &[ALPHA, NOISE, MIXTURE],
        is_simulator: false,
    },
    Lesson {
        id: "changes",
        title: "Comparing two Hi-C maps",
        text: "A loop is called only where a map has enough contacts to be sure of it. A shallow map therefore misses \
            loops that are there. A fair comparison tests the contacts of each loop in both maps, whichever one showed it.",
        question: "Lose no loop, and give the second map a twentieth of the depth. How many differences does subtracting the two lists of loops give, and how many does the test?",
        answer: "Subtracting gives many, and all are false. The test gives none, since it sees that the few contacts of the \
            shallow map fit a loop of the same height. With enough depth, it finds just the loops that were lost.",
        knobs: &[
            slider("Loops lost in the second map", [0.0, 5.0, 10.0, 1.0]),
            slider("Depth of the second map", [0.05, 0.5, 1.0, 0.05]),
        ],
        is_simulator: false,
    },
    Lesson {
        id: "sequences",
        title: "Simulate sequences",
        text: "Plant a motif and a pair in random sequences. Each header records what was planted, so any analysis of \
            the file is scored against the truth.",
        question: "Put the motif in a tenth of the sequences, with a chance of 0.6 that a letter is right. Can an analysis still find it?",
        answer: "No. Most of its sites then have three or more wrong letters, and random DNA is full of such matches. With the first settings it is found.",
        knobs: &[
            slider("Sequences", [50.0, 400.0, 2000.0, 50.0]),
            slider("Length, bp", [100.0, 200.0, 1000.0, 50.0]),
            slider("Share of G and C", [0.3, 0.45, 0.7, 0.05]),
            choice("Motif", &WORDS),
            slider("Share with the motif", [0.0, 0.5, 1.0, 0.05]),
            PURITY,
            slider("Spread from the centre, bp", [10.0, 50.0, 500.0, 10.0]),
            slider("Bias to the top ranks", [0.0, 0.0, 1.0, 0.1]),
            slider("Share with a pair", [0.0, 0.0, 1.0, 0.05]),
            slider("Shortest gap", [0.0, 5.0, 15.0, 1.0]),
            slider("Range of gaps", [0.0, 10.0, 15.0, 1.0]),
            SEED,
        ],
        is_simulator: true,
    },
    Lesson {
        id: "contacts",
        title: "Simulate a Hi-C map",
        text: "Make contacts from a shape. The shape comes with them as a second structure, so a fold is superposed on the truth.",
        question: "Which shape has a map that is not darkest along its diagonal?",
        answer: "The random points. In a helix or a walk, bins that follow each other lie close, as in a real chromosome. Random points have no such order.",
        knobs: &[
            choice("Shape", &["helix", "random walk", "random points"]),
            slider("Loci", [30.0, 100.0, 300.0, 10.0]),
            ALPHA,
            NOISE,
            MIXTURE,
            SEED,
        ],
        is_simulator: true,
    },
];
