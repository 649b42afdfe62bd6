use crate::support::*;
use motifold::internal::simulate::random_sequence;
use motifold::internal::{alphabet, random};
use serde_json::json;

#[test]
fn names_a_piece_of_a_known_motif_in_tomtoms_columns() {
    // Columns 4 to 15 of CTCF, from the other strand.
    let piece = motifold::internal::Motif::new(
        "piece",
        "",
        known("MA0139.2").reverse_complement().slice(3..15),
        100.0,
    );
    let query = motifold::internal::motifs::MotifFormat::Meme.write(&[piece]);
    let matches = rows(&try_run("compare", query, json!({}), &[]).unwrap(), "matches.tsv");
    let best = ["Target_ID", "Optimal_offset", "Overlap", "Orientation"]
        .map(|column| matches[0][column].as_str());
    assert_eq!(best, ["MA0139.2", "3", "12", "-"]);
    assert!(matches.len() == 10 && matches[0]["q-value"].parse::<f64>().unwrap() < 1e-10);
}

#[test]
fn groups_spellings_of_one_motif() {
    let results =
        try_run("compare", "AGATAAGA\nCACGTG\nCTTATCT\nCCACGTG\n", json!({}), &[]).unwrap();
    let groups: Vec<_> = rows(&results, "groups.tsv")
        .iter()
        .map(|row| format!("{} {}", row["group"], row["motif_id"]))
        .collect();
    assert_eq!(groups, ["1 AGATAAGA", "1 CTTATCT", "2 CACGTG", "2 CCACGTG"]);
    assert_eq!(read_motifs(results.file("nonredundant.meme").unwrap()).unwrap().motifs.len(), 2);
}

#[test]
fn random_spaced_and_padded_words_seldom_match() {
    let random = &mut random(1, 0);
    for shape in ["4 12 4", "5 6 5", "0 8 6 8 0"] {
        let query = |_| {
            let parts = shape.split(' ').map(|count| count.parse().unwrap()).enumerate();
            let part = |(at, count): (usize, usize)| match at % 2 {
                0 => alphabet::decode(&random_sequence(count, |_| 0.5, random)),
                _ => "N".repeat(count),
            };
            parts.map(part).collect::<String>() + "\n"
        };
        let results =
            try_run("compare", (0..200).map(query).collect::<String>(), json!({"matches": 1}), &[]);
        let matches = rows(&results.unwrap(), "matches.tsv");
        let named =
            matches.iter().filter(|row| row["E-value"].parse::<f64>().unwrap() < 0.05).count();
        assert!(matches.len() > 190 && named <= 24, "{shape}: {named} of 200");
    }
}
