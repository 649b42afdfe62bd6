// A thread takes one position, and looks up the motifs whose core the seven letters there can be. It
// scores the rest of each, four letters to a read, on the same integers as the CPU. `scan` lists the
// sites, and `reduce` sums them up as `reduction.rs` does. `word_table.rs` has the layout of the buffers.

const THREADS = 256u;
const TILE = 1024u;
const MARGIN = 128u;
const CORE = 7u;
const MOTIFS = 1024u;
const STARTS = 2u * MOTIFS;
const ODDS = STARTS + (1u << (2u * CORE)) + 1u;
const UNITS_PER_BIT = 100u;
const EDGES = ODDS + UNITS_PER_BIT;
const STEPS_PER_BIT = 8u;
const FRACTION_BITS = 16u;
const BUDGET_BITS = 20u;
const BUDGET = (1u << BUDGET_BITS) - 1u;
const MOST_COUNTED = 1u << 30u;

struct Found {
    // It runs on past `room`, which tells the host how much room a second run of `scan` needs.
    count: atomic<u32>,
    room: u32,
    owned: u32,
    // For `reduce`: how many motifs there are, and where the sequences' spans follow the letters.
    motifs: u32,
    spans: u32,
    is_summed: u32,
    values: array<u32>,
}

// Sixteen letters a block: two bits for each base, and then a bit for each N.
@group(0) @binding(0) var<storage, read> letters: array<vec2<u32>>;
@group(0) @binding(1) var<storage, read> table: array<u32>;
@group(0) @binding(2) var<storage, read_write> found: Found;

// For each motif, its best site in one sequence, or the two halves of its summed odds.
var<workgroup> low: array<atomic<u32>, MOTIFS>;
var<workgroup> high: array<atomic<u32>, MOTIFS>;

// The sixteen bases from `at`, the first in the lowest bits.
fn bases(at: u32) -> u32 {
    let shift = at % 16u * 2u;
    return (letters[at / 16u].x >> shift) | ((letters[at / 16u + 1u].x << 1u) << (31u - shift));
}

fn has_n(start: u32, width: u32) -> bool {
    var any_n = 0u;
    for (var done = 0u; done < width; done += 16u) {
        let at = start + done;
        let marks = (letters[at / 16u].y | (letters[at / 16u + 1u].y << 16u)) >> (at % 16u);
        any_n |= marks & ((1u << min(16u, width - done)) - 1u);
    }
    return any_n != 0u;
}

// Where the entries of the core at `at` begin and end.
fn entries(at: u32) -> vec2<u32> {
    if has_n(at, 1u) {
        return vec2(0u);
    }
    let word = STARTS + (bases(at) & ((1u << (2u * CORE)) - 1u));
    return vec2(table[word], table[word + 1u]);
}

// `above` is the score less the threshold, and negative where there is no site.
struct Site { start: u32, above: i32 }

fn site_at(at: u32, entry: u32) -> Site {
    let shape = table[entry >> BUDGET_BITS];
    let offset = shape & 127u;
    let width = (shape >> 7u) & 127u;
    var quarter = (shape >> 14u) * 256u;
    var left = i32(entry & BUDGET);
    for (var after = CORE; offset + after < width && left >= 0; after += 4u) {
        left -= i32(table[quarter + (bases(at + after) & 255u)]);
        quarter += 256u;
    }
    for (var before = 4u; before < offset + 4u && left >= 0; before += 4u) {
        left -= i32(table[quarter + (bases(at - before) & 255u)]);
        quarter += 256u;
    }
    if left >= 0 && has_n(at - offset, width) {
        left = -1;
    }
    return Site(at - offset - MARGIN, left);
}

fn list(site: Site, entry: u32) {
    let slot = atomicAdd(&found.count, 1u);
    if slot < found.room {
        found.values[2u * slot] = site.start;
        found.values[2u * slot + 1u] = (entry & ~BUDGET) | u32(site.above);
    } else if slot > MOST_COUNTED {
        atomicMin(&found.count, MOST_COUNTED);
    }
}

// A workgroup takes a tile of the letters.
@compute @workgroup_size(THREADS)
fn scan(@builtin(workgroup_id) workgroup: vec3<u32>, @builtin(local_invocation_index) thread: u32) {
    let first = MARGIN + workgroup.x * TILE;
    let owned = found.owned;
    for (var at = first + thread; at < first + TILE; at += THREADS) {
        let places = entries(at);
        for (var place = places.x; place < places.y; place++) {
            let entry = table[place];
            let site = site_at(at, entry);
            if site.above >= 0 && site.start < owned {
                list(site, entry);
            }
        }
    }
}

fn add_odds(motif: u32, above: u32) {
    let capped = min(above, 32u * UNITS_PER_BIT);
    let fraction = table[ODDS + capped % UNITS_PER_BIT];
    let bits = capped / UNITS_PER_BIT;
    let lower = select(fraction << bits, 0u, bits == 32u);
    let carry = u32(atomicAdd(&low[motif], lower) + lower < lower);
    let upper = select(fraction >> (32u - bits), 0u, bits == 0u) + carry;
    if upper > 0u {
        atomicAdd(&high[motif], upper);
    }
}

fn reduced(motif: u32, is_summed: bool) -> u32 {
    let held = atomicLoad(&low[motif]);
    if !is_summed {
        return held;
    }
    let lower = held + (1u << FRACTION_BITS);
    let upper = atomicLoad(&high[motif]) + u32(lower < held);
    let halves = select(vec2(upper, lower), vec2(lower, 0u), upper == 0u);
    let zeros = countLeadingZeros(halves.x);
    let leading = (halves.x << zeros) | ((halves.y >> 1u) >> (31u - zeros));
    var steps = (select(63u, 31u, upper == 0u) - zeros - FRACTION_BITS) * STEPS_PER_BIT;
    for (var edge = 0u; edge < STEPS_PER_BIT; edge++) {
        steps += u32(((leading >> 11u) & 0xFFFFFu) >= table[EDGES + edge]);
    }
    return min(steps, 255u);
}

// A workgroup takes a sequence. The output has a row for each two motifs, with sixteen bits for each.
@compute @workgroup_size(THREADS)
fn reduce(
    @builtin(workgroup_id) workgroup: vec3<u32>,
    @builtin(num_workgroups) workgroups: vec3<u32>,
    @builtin(local_invocation_index) thread: u32,
) {
    let span = letters[found.spans + workgroup.x] + MARGIN;
    let is_summed = found.is_summed != 0u;
    for (var at = span.x + thread; at < span.y; at += THREADS) {
        let places = entries(at);
        for (var place = places.x; place < places.y; place++) {
            let entry = table[place];
            let above = site_at(at, entry).above;
            let motif = entry >> (BUDGET_BITS + 1u);
            if above >= 0 && is_summed {
                add_odds(motif, u32(above));
            } else if above >= 0 {
                atomicMax(&low[motif], u32(above) + 1u);
            }
        }
    }
    workgroupBarrier();

    for (var motif = 2u * thread; motif < found.motifs; motif += 2u * THREADS) {
        let both = reduced(motif, is_summed) | (reduced(motif + 1u, is_summed) << 16u);
        found.values[motif / 2u * workgroups.x + workgroup.x] = both;
    }
}
