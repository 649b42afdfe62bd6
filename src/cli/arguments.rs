//! Commands and options, built from the list of analyses.

use clap::parser::ValueSource;
use clap::{Arg, ArgAction, ArgMatches, Command, value_parser};
use motifold::Error;
use motifold::internal::input::settings::Interpretation;
use motifold::internal::motifs::MotifFormat;
use motifold::internal::settings::{
    Accepts, Setting, Settings, Topic, Values, defaults, method_of,
};
use motifold::internal::{Analysis, Job};
use serde_json::{Value, json};
use std::path::PathBuf;

pub enum Request {
    Run { job: Job, out: PathBuf },
    Inspect { settings: Interpretation, file: String },
    Convert { settings: Interpretation, file: String, format: MotifFormat },
}

fn option(setting: &Setting) -> Arg {
    let option = Arg::new(&setting.name).long(&setting.name);
    let help = match &setting.default {
        Value::Null | Value::Bool(_) => setting.help.to_owned(),
        Value::String(word) => format!("{} [default: {word}]", setting.help),
        number => format!("{} [default: {number}]", setting.help),
    };
    match setting.accepts {
        Accepts::Flag => option.action(ArgAction::SetTrue),
        Accepts::File(_) => option.value_name("FILE"),
        Accepts::Text => option.value_name("TEXT"),
        Accepts::Choice(words) => option.value_name(words.join("|")),
        Accepts::Whole(..) | Accepts::Number(..) => {
            option.value_name("N").allow_negative_numbers(true)
        }
    }
    .help(help)
}

/// Its options under their headings. Those that only other methods take are merely named, unless `is_full`.
fn with_options(command: Command, analysis: Analysis, is_full: bool) -> Command {
    let (settings, mut named) = (analysis.settings(), Vec::<(String, String)>::new());
    let (defaults, mut command) = (defaults(settings), command);
    for (topic, heading) in Topic::ALL {
        for setting in settings.iter().filter(|setting| analysis.topic_of(setting) == topic) {
            let is_folded = !is_full && !setting.bears_on(method_of(&defaults));
            command = command.arg(option(setting).help_heading(heading).hide(is_folded));
            let methods = setting.methods.join(" or ");
            match named.iter_mut().find(|line| line.0 == methods) {
                _ if !is_folded => {}
                Some(line) => line.1 += &format!(" --{}", setting.name),
                None => named.push((methods, format!("--{}", setting.name))),
            }
        }
    }
    if named.is_empty() && !is_full {
        return command;
    }
    let lines: String = named
        .iter()
        .map(|(methods, names)| format!("With --method {methods}: {names}\n"))
        .collect();
    let all = Arg::new("help-all").long("help-all").action(ArgAction::HelpLong);
    command.arg(all.help("Print help, with the options of every method")).after_help(lines)
}

fn command() -> Command {
    let is_full = std::env::args_os().any(|word| word == "--help-all");
    let input = || {
        Arg::new("input").value_name("INPUT").required(true).help("The file to read, plain or gzip")
    };
    let analysis = |analysis: &Analysis| {
        let out = Arg::new("out")
            .long("out")
            .short('o')
            .value_name("DIR")
            .required(true)
            .help("The folder for the results");
        let input = match analysis.takes_several() {
            true => input()
                .num_args(1..)
                .action(ArgAction::Append)
                .help("The files to compare, or one with labels or values"),
            false => input(),
        };
        let command = Command::new(analysis.name())
            .about(format!("{} {}", analysis.about().question, analysis.about().method))
            .args([input, out.value_parser(value_parser!(PathBuf))]);
        with_options(command, *analysis, is_full)
    };
    let reading = Interpretation::declared();
    let to = Arg::new("to")
        .long("to")
        .value_parser(MotifFormat::ALL.map(MotifFormat::extension))
        .default_value("meme");
    Command::new("motifold")
        .version(env!("CARGO_PKG_VERSION"))
        .about(env!("CARGO_PKG_DESCRIPTION"))
        .subcommand_required(true)
        .arg_required_else_help(true)
        .subcommands(Analysis::ALL.iter().map(analysis))
        .subcommand(
            Command::new("inspect")
                .about("Print how a file is understood, as JSON")
                .arg(input())
                .args(reading.iter().map(option)),
        )
        .subcommand(
            Command::new("convert")
                .about("Print motifs in another format")
                .args([input(), to])
                .args(reading.iter().filter(|setting| setting.name == "orientation").map(option)),
        )
}

/// Only those that were typed, so that the defaults stay with the analysis.
fn typed(given: &ArgMatches) -> Values {
    let mut values = Values::new();
    for name in given.ids().map(clap::Id::as_str).filter(|name| !["out", "to"].contains(name)) {
        if given.value_source(name) == Some(ValueSource::CommandLine) {
            let value = given.try_get_one::<String>(name).map_or(json!(true), |value| json!(value));
            values.insert(name.into(), value);
        }
    }
    values
}

/// Exits by itself for `--help` and for mistakes in the words.
pub fn parse() -> Result<Request, Error> {
    let matches = command().get_matches();
    let (name, given) = matches.subcommand().expect("a command is required");
    let text = |name: &str| given.get_one::<String>(name).cloned().unwrap_or_default();
    Ok(match name {
        "inspect" => Request::Inspect {
            settings: Interpretation::among(&typed(given))?,
            file: text("input"),
        },
        "convert" => {
            let format =
                MotifFormat::ALL.into_iter().find(|format| format.extension() == text("to"));
            Request::Convert {
                settings: Interpretation::among(&typed(given))?,
                file: text("input"),
                format: format.unwrap_or_default(),
            }
        }
        _ => {
            let mut job = Value::from(typed(given));
            job["analysis"] = json!(name);
            job["input"] =
                given.get_many::<String>("input").into_iter().flatten().cloned().collect();
            Request::Run {
                job: Job::from_json(&job.to_string())?,
                out: given.get_one::<PathBuf>("out").cloned().unwrap_or_default(),
            }
        }
    })
}
