// One workgroup scans one tile of sequence for one group of motifs, on one strand or both. It sums the
// same integers as the CPU does, as deficits from each motif's best score.

const THREADS = 64u;
const TILE = 1024u;
const TILE_MARGIN = 128u;
const TILE_WORDS = (TILE + TILE_MARGIN) / 8u;
const GROUP_COLUMNS = 512u;
const N = 4u;

// `key` is twice the motif's index, plus 1 if it keeps to the given strand.
struct Motif { first_column: u32, width: u32, budget: u32, key: u32 }
struct Group { first_column: u32, columns: u32, first_motif: u32, motifs: u32 }
struct Hit { position: u32, motif_and_strand: u32, deficit: u32 }
// `count` runs on past the end of `hits`, which tells the host how much room a second run needs.
struct Found { count: atomic<u32>, window_starts: u32, hits: array<Hit> }

@group(0) @binding(0) var<storage, read> letters: array<u32>;
@group(0) @binding(1) var<storage, read> columns: array<vec4<u32>>;
@group(0) @binding(2) var<storage, read> motifs: array<Motif>;
@group(0) @binding(3) var<storage, read> groups: array<Group>;
@group(0) @binding(4) var<storage, read_write> found: Found;

var<workgroup> tile: array<u32, TILE_WORDS>;
var<workgroup> deficits: array<vec4<u32>, GROUP_COLUMNS>;

fn record(position: u32, motif_and_strand: u32, deficit: u32) {
    let slot = atomicAdd(&found.count, 1u);
    if slot < arrayLength(&found.hits) {
        found.hits[slot] = Hit(position, motif_and_strand, deficit);
    }
}

fn score_window(offset: u32, position: u32, motif: Motif) {
    var forward = 0u;
    // A strand that is not read starts over the budget.
    var reverse = (motif.key & 1u) * (motif.budget + 1u);
    for (var column = 0u; column < motif.width; column++) {
        let at = offset + column;
        let letter = (tile[at / 8u] >> (at % 8u * 4u)) & 15u;
        if letter == N {
            return;
        }
        forward += deficits[motif.first_column + column][letter];
        reverse += deficits[motif.first_column + motif.width - 1u - column][3u - letter];
        if min(forward, reverse) > motif.budget {
            return;
        }
    }
    if forward <= motif.budget {
        record(position, motif.key & ~1u, forward);
    }
    if reverse <= motif.budget {
        record(position, motif.key | 1u, reverse);
    }
}

@compute @workgroup_size(THREADS)
fn scan(@builtin(workgroup_id) workgroup: vec3<u32>, @builtin(local_invocation_index) thread: u32) {
    let group = groups[workgroup.y];
    let start = workgroup.x * TILE;
    for (var word = thread; word < TILE_WORDS; word += THREADS) {
        tile[word] = letters[start / 8u + word];
    }
    for (var column = thread; column < group.columns; column += THREADS) {
        deficits[column] = columns[group.first_column + column];
    }
    workgroupBarrier();

    let starts_in_tile = min(TILE, found.window_starts - start);
    for (var member = 0u; member < group.motifs; member++) {
        let motif = motifs[group.first_motif + member];
        for (var offset = thread; offset < starts_in_tile; offset += THREADS) {
            score_window(offset, start + offset, motif);
        }
    }
}
