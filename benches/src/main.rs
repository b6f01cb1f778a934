//! Runs nashnet beside other libraries on the same graphs, and reports time, memory and quality.

mod graphs;
mod install;
mod median;
mod method;
mod plot;
mod probes;
mod process;
mod ratios;
mod report;
mod result;
mod results;
mod serial;

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::{Duration, Instant};
use std::{env, fs};

use clap::Parser;

use graphs::{Prepared, Source};
use install::{Kind, Tools};
use method::Method;
use results::{Measured, Row};

use result::Result;

/// Runs nashnet beside other libraries on the same graphs, and reports time, memory and quality.
#[derive(Parser)]
#[command(name = "compare")]
struct Arguments {
    /// lfr-EDGES, hubs-EDGES or cells-POINTS, as in lfr-100k or hubs-10m, or a graph in --data
    /// [default: lfr-1m, lfr-10m, hubs-10m, cells-100k and all of --data]
    #[arg(long, value_delimiter = ',')]
    graphs: Vec<String>,
    /// A folder of real graphs, NAME.edges[.gz], each with an optional NAME.truth[.gz]; may be repeated
    #[arg(long)]
    data: Vec<PathBuf>,
    /// What to run; NAME@N runs it on N threads
    #[arg(long, value_delimiter = ',', default_value = method::DEFAULT)]
    methods: Vec<Method>,
    /// Threads for each method that can use several
    #[arg(long, default_value = "2")]
    threads: NonZeroUsize,
    /// Runs of each method on each graph, with seeds from 1 up
    #[arg(long, default_value = "3")]
    repeats: NonZeroUsize,
    /// Stop repeating a method on a graph once it has taken this many seconds there
    #[arg(long, default_value_t = 60)]
    budget: u64,
    /// Give up on a run after this many seconds
    #[arg(long, default_value_t = 1800)]
    timeout: u64,
    /// Skip the measurements of nashnet's parts: first level, serial share and a user's gain
    #[arg(long)]
    no_probes: bool,
    /// Install the peers and make the graphs, but time nothing
    #[arg(long)]
    prepare: bool,
    /// The nashnet program to time [default: build it with `cargo build --release`]
    #[arg(long)]
    nashnet: Option<PathBuf>,
    /// Where peers and graphs are kept [default: compare/ in cargo's target folder]
    #[arg(long)]
    cache: Option<PathBuf>,
    /// Where report.md, report.svg and report.json go [default: the cache]
    #[arg(long)]
    output: Option<PathBuf>,
}

fn main() -> ExitCode {
    let result = process::serve().unwrap_or_else(|| compare(&Arguments::parse()));
    if let Err(error) = result {
        eprintln!("error: {error}");
        return ExitCode::FAILURE;
    }
    ExitCode::SUCCESS
}

fn compare(arguments: &Arguments) -> Result<()> {
    let sources = Source::select(&arguments.graphs, &arguments.data)?;
    let cache = match &arguments.cache {
        Some(cache) => std::path::absolute(cache)?,
        None => install::target_folder()?.join("compare"),
    };
    let output = arguments.output.as_ref().unwrap_or(&cache);
    fs::create_dir_all(output)?;
    let mut kinds: Vec<_> = arguments.methods.iter().map(Method::kind).collect();
    kinds.extend(sources.iter().any(|s| matches!(s, Source::Cells { .. })).then_some(Kind::Python));
    let tools = Tools::install(&kinds, &cache, arguments.nashnet.as_deref())?;
    let files: Vec<_> =
        sources.iter().map(|source| source.cache(&cache, &tools.python)).collect::<Result<_>>()?;
    if arguments.prepare {
        return Ok(());
    }

    let command: Vec<String> = env::args().skip(1).collect();
    let mut text = report::heading(&command, arguments.threads.get());
    print!("{text}");
    let mut all = Vec::new();
    for files in files {
        let measured = measure(&files.load()?, &tools, arguments)?;
        let section = report::section(&measured);
        print!("{section}");
        text += &section;
        all.push(measured);
        // Written after every graph, so that a run cut short keeps what it has.
        fs::write(output.join("report.md"), &text)?;
        fs::write(output.join("report.json"), serde_json::to_string_pretty(&all)?)?;
        fs::write(output.join("report.svg"), plot::svg(&all)?)?;
    }
    eprintln!("wrote report.md, report.json and report.svg in {}", output.display());
    match all.iter().flat_map(|measured| &measured.rows).filter(|row| row.failed()).count() {
        0 => Ok(()),
        failures => Err(format!("{failures} of the rows failed").into()),
    }
}

/// Gives every method one turn before any has its next, so that a slow spell hits them alike.
fn measure(input: &Prepared, tools: &Tools, arguments: &Arguments) -> Result<Measured> {
    let threads = arguments.threads.get();
    let mut rows: Vec<Row> = arguments
        .methods
        .iter()
        .map(|method| Row::new(method.name(), method.threads(threads)))
        .collect();
    let mut spent = vec![Duration::ZERO; rows.len()];
    for seed in 1..=arguments.repeats.get() as u64 {
        for ((method, row), spent) in arguments.methods.iter().zip(&mut rows).zip(&mut spent) {
            if row.problem.is_some() || seed > 1 && spent.as_secs() >= arguments.budget {
                continue;
            }
            eprintln!("{}: {method}, seed {seed}", input.name);
            let start = Instant::now();
            match method.run(tools, input, seed, threads, arguments.timeout) {
                Ok(run) => row.runs.push(run),
                Err(problem) => row.problem = Some(problem),
            }
            *spent += start.elapsed();
        }
    }
    let probes = if arguments.no_probes {
        None
    } else {
        eprintln!("{}: probes", input.name);
        Some(probes::measure(&input.graph, threads, arguments.repeats.get())?)
    };
    let (nodes, edges) = (input.graph.node_count(), input.graph.edge_count());
    Ok(Measured { graph: input.name.clone(), nodes, edges, threads, rows, probes })
}
