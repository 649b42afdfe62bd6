//! Which part each file plays, and which analysis fits them.

use crate::workspace::Given;
use motifold::internal::settings::Analysis;
use std::collections::BTreeMap;

/// With no more motifs than this beside the sequences, the user most likely wants their sites.
const FEW_MOTIFS: u64 = 50;
const FEW_SEQUENCES: u64 = 5;
/// Beside peaks or contacts, fewer sequences than this are a small genome.
const FEW_CHROMOSOMES: u64 = 100;

type Settings = BTreeMap<String, String>;

/// The settings that a file of this kind can fill, the likeliest first.
pub fn roles_of(kind: &str) -> &'static [&'static str] {
    match kind {
        "sequences" => &["input", "control", "genome", "library"],
        "protein" => &["input", "control"],
        // Values by sequence look like peaks where the sequences are named for their places.
        "peaks" => &["input", "control", "track", "values"],
        "genome" => &["genome", "input"],
        "motifs" => &["library", "input", "prior", "paint"],
        "contacts" => &["input", "versus"],
        "structure" => &["versus"],
        "track" => &["track", "occupancy"],
        "names" => &["bound"],
        "values" => &["values"],
        "patterns" => &["library"],
        "report" => &["models"],
        "bins" => &["bins"],
        "weights" => &["weights"],
        "background" => &["background"],
        _ => &[],
    }
}

fn is_control(name: &str) -> bool {
    ["control", "ctrl", "background", "negative", "shuffle", "unbound"]
        .iter()
        .any(|word| name.to_lowercase().contains(word))
}

/// Gives roles to the `fresh` files. Of two that come together, the second serves the first; one
/// that comes later takes the place of its like.
pub fn propose(files: &[Given], fresh: &[String], roles: &mut Settings) -> Analysis {
    roles.retain(|_, value| !fresh.contains(value));
    let of = |roles: &Settings, role: &str| {
        files.iter().find(|given| roles.get(role) == Some(&given.file.name()))
    };
    let mut fresh: Vec<&Given> =
        files.iter().filter(|given| fresh.contains(&given.file.name())).collect();
    fresh.sort_by_key(|given| {
        (given.kind() != "contacts", given.kind() != "peaks", is_control(&given.file.name()))
    });

    let mut has_new_input = false;
    for given in fresh {
        let input = of(roles, "input");
        let role = match (given.kind(), input.map_or("", Given::kind)) {
            ("sequences", "peaks" | "contacts")
                if of(roles, "genome").is_none() && given.records() < FEW_CHROMOSOMES =>
            {
                "genome"
            }
            ("peaks", "contacts") => "track",
            ("motifs", "contacts") => "paint",
            ("contacts", "contacts") if has_new_input => "versus",
            ("track", "sequences" | "peaks") => "occupancy",
            ("sequences" | "peaks", "sequences" | "peaks") | ("protein", "protein")
                if has_new_input || is_control(&given.file.name()) =>
            {
                "control"
            }
            ("motifs", "motifs") if has_new_input => "library",
            ("motifs", "" | "motifs") => "input",
            (kind, _) => roles_of(kind).first().unwrap_or(&""),
        };
        if let Some(former) = input.filter(|_| role == "input") {
            // What was chosen within the former input means nothing in the new one.
            roles.retain(|name, _| {
                !["region", "resolution", "versus", "bins", "weights", "bound", "top"]
                    .contains(&name.as_str())
            });
            // A genome or motifs that were the input for want of anything else make way.
            let usual = roles_of(former.kind())
                .first()
                .filter(|usual| **usual != "input" && former.kind() != given.kind());
            roles.extend(usual.map(|usual| (usual.to_string(), former.file.name())));
        }
        has_new_input |= role == "input";
        roles.extend((!role.is_empty()).then(|| (role.to_owned(), given.file.name())));
    }
    if let Some(genome) = of(roles, "genome")
        .filter(|_| of(roles, "input").is_none_or(|input| input.kind() == "motifs"))
    {
        roles.remove("genome");
        let motifs = roles.insert("input".into(), genome.file.name());
        roles.extend(motifs.map(|motifs| ("library".to_owned(), motifs)));
    }

    let has_few_motifs =
        of(roles, "library").is_some_and(|library| library.records() <= FEW_MOTIFS);
    let method = [("bound", "words"), ("occupancy", "xprime")]
        .into_iter()
        .find(|(role, _)| of(roles, role).is_some());
    roles.extend(method.map(|(_, method)| ("method".to_owned(), method.to_owned())));
    match of(roles, "input") {
        Some(input) if input.kind() == "contacts" => Analysis::Fold,
        Some(input) if input.kind() == "motifs" => Analysis::Compare,
        Some(_) if of(roles, "values").or(of(roles, "models")).is_some() => Analysis::Score,
        Some(input) if input.kind() == "protein" => Analysis::Modules,
        Some(_) if method.is_some() => Analysis::Discover,
        Some(input)
            if input.kind() == "genome" || input.records() < FEW_SEQUENCES || has_few_motifs =>
        {
            Analysis::Scan
        }
        _ => Analysis::Analyze,
    }
}
