//! Finding the maps in an HDF5 file. A cooler may lie in any group; those of one map at several
//! resolutions are numbered groups side by side.

use super::hdf5::{COPY_OUT, explain};
use crate::formats::{base_name, counted, quoted};
use crate::{Error, Result};
use hdf5_pure::{File, Group};

/// Hard links can lead in a circle.
const DEEPEST: usize = 6;
const MOST_GROUPS: usize = 200_000;

/// One cooler.
pub struct Level {
    /// Its group, with a slash at either end.
    pub path: String,
    /// Nothing where the bins differ in size, or where each is a whole chromosome.
    pub bin_size: Option<u64>,
    /// Whether both triangles are stored.
    pub is_square: bool,
}

pub struct Map {
    /// The path of its group.
    pub name: String,
    pub levels: Vec<Level>,
}

fn level(group: &Group, path: String) -> Result<Level> {
    let attributes = group.attrs().map_err(explain)?;
    let size = attributes.get("bin-size").and_then(|size| size.as_i64());
    Ok(Level {
        path,
        bin_size: size.filter(|size| (1..0xFFFF_FFFF).contains(size)).map(|size| size as u64),
        is_square: attributes.get("storage-mode").and_then(|mode| mode.as_str()) == Some("square"),
    })
}

fn named(path: &str, levels: Vec<Level>) -> Map {
    let path = path.strip_suffix("resolutions/").unwrap_or(path);
    Map { name: format!("/{}", path.trim_matches('/')), levels }
}

/// Numbered coolers of one bin size are cells or replicates, and not levels.
fn are_levels(coolers: &[Level]) -> bool {
    let is_numbered = |level: &Level| {
        base_name(level.path.trim_end_matches('/')).bytes().all(|byte| byte.is_ascii_digit())
    };
    let mut sizes: Vec<u64> = coolers.iter().filter_map(|level| level.bin_size).collect();
    sizes.sort_unstable();
    !coolers.is_empty() && coolers.iter().all(is_numbered) && sizes.is_sorted_by(|a, b| a < b)
}

/// Adds the maps below a group, and returns the group's own cooler if it is one.
fn walk(group: &Group, path: &str, left: &mut usize, maps: &mut Vec<Map>) -> Result<Option<Level>> {
    let mut children: Vec<(String, Group)> = group.iter_groups().map_err(explain)?.collect();
    children.sort_by(|a, b| a.0.cmp(&b.0));
    let is_cooler = children.iter().any(|child| child.0 == "pixels");
    children.retain(|child| !["pixels", "bins", "chroms", "indexes"].contains(&child.0.as_str()));
    children.truncate(if path.matches('/').count() > DEEPEST { 0 } else { *left });
    *left -= children.len();
    let mut coolers = Vec::new();
    for (name, child) in children {
        coolers.extend(walk(&child, &format!("{path}{name}/"), left, maps)?);
    }
    if are_levels(&coolers) {
        maps.push(named(path, coolers));
    } else {
        maps.extend(coolers.into_iter().map(|level| named(&level.path.clone(), vec![level])));
    }
    is_cooler.then(|| level(group, path.into())).transpose()
}

/// There is at least one.
pub fn find(file: &File) -> Result<Vec<Map>> {
    let mut maps = Vec::new();
    if let Some(root) = walk(&file.root(), "/", &mut { MOST_GROUPS }, &mut maps)? {
        match maps.iter_mut().find(|map| map.name == "/") {
            Some(map) if map.levels.iter().any(|level| level.bin_size == root.bin_size) => {}
            Some(map) => map.levels.push(root),
            None => maps.insert(0, named("/", vec![root])),
        }
    }
    if maps.is_empty() {
        return Err(Error::refused(
            "this HDF5 file holds no cooler of its own",
            format!(
                "{COPY_OUT}, if it only links to other files; convert HiCExplorer's .h5 with hicConvertFormat"
            ),
        ));
    }
    Ok(maps)
}

/// The map with this path or last name, or else the first. The notice says which, if there is a choice.
pub fn choose(mut maps: Vec<Map>, wanted: Option<&str>) -> Result<(Map, Option<String>)> {
    let some: Vec<String> = maps.iter().take(5).map(|map| quoted(&map.name)).collect();
    let listed = some.join(", ") + if maps.len() > some.len() { " and others" } else { "" };
    let Some(wanted) = wanted else {
        let notice = (maps.len() > 1).then(|| {
            format!(
                "The file holds {} ({listed}), and only the first was read. The option map chooses another.",
                counted(maps.len(), "map")
            )
        });
        return Ok((maps.swap_remove(0), notice));
    };
    let bare = wanted.trim_matches('/');
    let only = |fits: &dyn Fn(&Map) -> bool| {
        let mut fitting = (0..maps.len()).filter(|&index| fits(&maps[index]));
        fitting.next().filter(|_| fitting.next().is_none())
    };
    let is_level = |level: &Level| level.path.trim_matches('/') == bare;
    let index = only(&|map| map.name[1..] == *bare)
        .or_else(|| only(&|map| base_name(&map.name) == bare))
        .or_else(|| only(&|map| map.levels.iter().any(is_level)))
        .ok_or_else(|| {
            let cause = format!("{} does not name one map of the file", quoted(wanted));
            Error::refused(cause, format!("Choose from {listed}"))
        })?;
    let mut map = maps.swap_remove(index);
    if map.levels.iter().any(is_level) {
        map.levels.retain(is_level);
    }
    Ok((map, None))
}
