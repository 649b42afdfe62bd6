// A thread takes one position, and looks up the motifs whose core the seven letters there can be. It
// scores the rest of each, four letters to a read, on the same integers as the CPU. `word_table.rs`
// has the layout of the buffers.

const THREADS = 256u;
const TILE = 1024u;
const MARGIN = 128u;
const BLOCKS = (TILE + 2u * MARGIN) / 16u;
const CORE = 7u;
const STARTS = 4096u;
const BUDGET_BITS = 20u;
const BUDGET = (1u << BUDGET_BITS) - 1u;
const MOST_COUNTED = 1u << 30u;

// `count` runs on past `room`, which tells the host how much room a second run needs.
struct Found { count: atomic<u32>, room: u32, owned: u32, unused: u32, hits: array<vec2<u32>> }

// Sixteen letters a block: two bits for each base, and then a bit for each N.
@group(0) @binding(0) var<storage, read> letters: array<vec2<u32>>;
@group(0) @binding(1) var<storage, read> table: array<u32>;
@group(0) @binding(2) var<storage, read_write> found: Found;

var<workgroup> tile: array<vec2<u32>, BLOCKS>;

// The sixteen bases from `at`, the first in the lowest bits.
fn bases(at: u32) -> u32 {
    let shift = at % 16u * 2u;
    return (tile[at / 16u].x >> shift) | ((tile[at / 16u + 1u].x << 1u) << (31u - shift));
}

fn has_n(start: u32, width: u32) -> bool {
    var any_n = 0u;
    for (var done = 0u; done < width; done += 16u) {
        let at = start + done;
        let marks = (tile[at / 16u].y | (tile[at / 16u + 1u].y << 16u)) >> (at % 16u);
        any_n |= marks & ((1u << min(16u, width - done)) - 1u);
    }
    return any_n != 0u;
}

// `at` is the core's place in the tile, and `origin` is the tile's in the stretch.
fn score(entry: u32, at: u32, origin: u32) {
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
    let start = origin + at - offset - MARGIN;
    if left < 0 || start >= found.owned || has_n(at - offset, width) {
        return;
    }
    let slot = atomicAdd(&found.count, 1u);
    if slot < found.room {
        found.hits[slot] = vec2(start, (entry & ~BUDGET) | u32(left));
    } else if slot > MOST_COUNTED {
        atomicMin(&found.count, MOST_COUNTED);
    }
}

@compute @workgroup_size(THREADS)
fn scan(@builtin(workgroup_id) workgroup: vec3<u32>, @builtin(local_invocation_index) thread: u32) {
    let origin = workgroup.x * TILE;
    if thread < BLOCKS {
        tile[thread] = letters[origin / 16u + thread];
    }
    workgroupBarrier();

    for (var at = MARGIN + thread; at < MARGIN + TILE; at += THREADS) {
        if has_n(at, 1u) {
            continue;
        }
        let word = STARTS + (bases(at) & ((1u << (2u * CORE)) - 1u));
        let end = table[word + 1u];
        for (var place = table[word]; place < end; place++) {
            score(table[place], at, origin);
        }
    }
}
