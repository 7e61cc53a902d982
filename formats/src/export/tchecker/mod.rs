//! From a model to TChecker's declarations.

mod events;
mod faults;
mod printer;
mod rewind;
mod traps;

use irta_automata::{Automaton, Expr, IntId, LocationRef, Process, ProcessId, UniqueNames};
use rustc_hash::FxHashSet;

use self::events::reshape;
use self::printer::Printer;
use self::traps::{Protected, TRAP, protect};
use crate::Query;
use crate::export::guards::{Splitter, cases};
use crate::export::{ExportError, ExportOptions, Exported, Result, has_clock_test, process_name};
use crate::expr::{conjuncts, constant, expressions};
use crate::names::{avoiding, identifier, identifiers};

const KEYWORDS: &str =
    "clock edge event int location process sync system if then else end while do nop local";

struct Writer<'m> {
    model: &'m Automaton,
    printer: Printer,
    splitter: Splitter,
    processes: Vec<String>,
    events: Vec<String>,
    labels: UniqueNames,
    /// By process, then location.
    labelled: Vec<Vec<Vec<String>>>,
    lines: Vec<String>,
    warnings: Vec<String>,
}

pub(super) fn write(model: &Automaton, options: &ExportOptions) -> Result<Exported> {
    if let Some(stopwatch) = model.clocks.iter().find(|clock| clock.stopwatch) {
        return Err(ExportError(format!(
            "TChecker has no stopwatches, and `{}` is one; export the result of `irta remove-stopwatches`",
            stopwatch.name
        )));
    }
    let Protected { model, has_trap, exposed } = &protect(&reshape(model)?);
    let mut writer = Writer::new(model);
    writer.warnings.extend(exposed.iter().map(|place| {
        format!(
            "`tck-reach` may misjudge whether {place} leaves a range, and stop with an error that no run has: \
             it computes integers before it tests clocks"
        )
    }));
    let conditions = || model.processes.iter().flat_map(expressions);
    if has_clock_test(conditions(), |test| constant(&test.bound).is_none()) {
        writer
            .warnings
            .push("a clock is compared with a variable, so `tck-reach` may not terminate".to_owned());
    }
    if has_clock_test(conditions(), |test| test.minus.is_some()) {
        writer.warnings.push("the model has differences of clocks, which `tck-reach` refuses".to_owned());
    }
    writer.accepting_labels();
    options.queries.iter().for_each(|query| writer.query(query));
    writer.lines.push(format!("system:{}", avoiding(KEYWORDS).fresh(&identifier(&model.name))));
    if *has_trap {
        writer.lines.push(format!(
            "# A step that would leave a range leads to {TRAP}, where tck-reach stops with an error."
        ));
    }
    writer.events_and_variables()?;
    (0..model.processes.len()).try_for_each(|process| writer.process(process))?;
    writer.syncs();
    Ok(Exported { text: writer.lines.join("\n") + "\n", warnings: writer.warnings })
}

impl<'m> Writer<'m> {
    fn new(model: &'m Automaton) -> Self {
        let mut printer = Printer::default();
        let mut variables = avoiding(KEYWORDS);
        let mut variable = |owner: Option<ProcessId>, name: &str| {
            let process = owner.and_then(|owner| model.processes[owner.index()].name.as_ref());
            variables
                .fresh(&identifier(&process.map_or(name.to_owned(), |process| format!("{process}_{name}"))))
        };
        printer.clocks = model.clocks.iter().map(|clock| variable(clock.owner, &clock.name)).collect();
        printer.ints = model.ints.iter().map(|int| variable(int.owner, &int.name)).collect();
        let locations = |process: &'m Process| {
            identifiers(
                &mut avoiding(KEYWORDS),
                process.locations.iter().map(|location| location.name.as_str()),
            )
        };
        printer.locations = model.processes.iter().map(locations).collect();

        // Only the actions in use take a name, so that a copy can have the name of an action that is gone.
        let participants =
            model.syncs.iter().flat_map(|sync| &sync.participants).map(|participant| participant.action);
        let used: FxHashSet<_> = model
            .edges()
            .filter_map(|(_, edge)| edge.label)
            .chain(participants)
            .chain(model.declared_alphabet.iter().copied())
            .map(|action| action.index())
            .collect();
        let mut events = avoiding(KEYWORDS);
        events.reserve("tau");
        let event = |(index, name): (usize, &String)| {
            if used.contains(&index) { events.fresh(&identifier(name)) } else { String::new() }
        };
        Writer {
            model,
            printer,
            processes: identifiers(
                &mut avoiding(KEYWORDS),
                (0..model.processes.len()).map(|index| process_name(model, index)),
            ),
            events: model.actions.iter().enumerate().map(event).collect(),
            splitter: Splitter::new(model),
            labels: UniqueNames::default(),
            labelled: model
                .processes
                .iter()
                .map(|process| vec![Vec::new(); process.locations.len()])
                .collect(),
            lines: Vec::new(),
            warnings: Vec::new(),
        }
    }

    fn accepting_labels(&mut self) {
        let labels: Vec<String> =
            self.processes.iter().map(|process| self.labels.fresh(&format!("{process}_accepting"))).collect();
        for (at, _) in self.model.locations().filter(|(_, location)| location.accepting) {
            self.labelled[at.process.index()][at.location.index()].push(labels[at.process.index()].clone());
        }
        // TChecker refuses a label that no location has.
        if self
            .model
            .processes
            .iter()
            .all(|process| process.locations.iter().any(|location| location.accepting))
        {
            self.lines
                .push(format!("# Some word is accepted: tck-reach -a covreach -l {}", labels.join(",")));
        }
    }

    /// TChecker searches for a set of labels, so it can take a conjunction of locations.
    fn query(&mut self, query: &Query) {
        let place = |part: &Expr| if let Expr::At(at) = part { Some(*at) } else { None };
        let places: Option<Vec<LocationRef>> = conjuncts(&query.condition).iter().map(place).collect();
        let Some(places) = places.filter(|places| !places.is_empty()) else {
            let condition = query.condition.display(self.model);
            self.warnings.push(format!(
                "the assertion on `{condition}` is left out: TChecker searches for locations only"
            ));
            return;
        };
        let mut labels = Vec::new();
        for at in places {
            let (process, location) = (at.process.index(), at.location.index());
            let own = &mut self.labelled[process][location];
            if own.len() == usize::from(self.model.location(at).accepting) {
                own.push(self.labels.fresh(&format!(
                    "{}_{}",
                    self.processes[process], self.printer.locations[process][location]
                )));
            }
            labels.extend(own.last().cloned());
        }
        let expected = if query.reaches { "reachable" } else { "unreachable" };
        self.lines.push(format!("# Asserted {expected}: tck-reach -a covreach -l {}", labels.join(",")));
    }

    fn events_and_variables(&mut self) -> Result<()> {
        self.lines.push(String::new());
        if self.model.edges().any(|(_, edge)| edge.label.is_none()) {
            self.lines.push("event:tau".to_owned());
        }
        self.lines.extend(
            self.events.iter().filter(|event| !event.is_empty()).map(|event| format!("event:{event}")),
        );
        self.lines.extend(self.printer.clocks.iter().map(|clock| format!("clock:1:{clock}")));
        for (index, variable) in self.model.ints.iter().enumerate() {
            let (name, cells) = (&self.printer.ints[index], variable.initial.len());
            let least = variable.initial.iter().copied().min().unwrap_or_default();
            let most = variable.initial.iter().copied().max().unwrap_or_default();
            if least == most {
                self.lines.push(format!("int:{cells}:{}:{}:{least}:{name}", variable.min, variable.max));
                continue;
            }
            // All cells of a TChecker array start alike.
            let (Some(min), Some(max)) = (variable.min.checked_sub(most), variable.max.checked_sub(least))
            else {
                return Err(ExportError(format!(
                    "TChecker cannot give the cells of `{}` different initial values",
                    variable.name
                )));
            };
            self.lines.push(format!(
                "# {name} holds the differences from its initial values {:?}.",
                variable.initial
            ));
            self.lines.push(format!("int:{cells}:{min}:{max}:0:{name}"));
            self.printer.offsets.insert(IntId::new(index), variable.initial.clone());
        }
        Ok(())
    }

    fn process(&mut self, index: usize) -> Result<()> {
        let (process, name, locations) =
            (&self.model.processes[index], &self.processes[index], &self.printer.locations[index]);
        self.lines.push(format!("\nprocess:{name}"));
        for (position, location) in process.locations.iter().enumerate() {
            let Some([invariant]) =
                cases(&location.invariant, self.model).and_then(|cases| <[Expr; 1]>::try_from(cases).ok())
            else {
                let name = self.model.location_name(LocationRef::new(index, position));
                return Err(ExportError(format!(
                    "TChecker has no invariant that bounds a clock only for some integers, as that of `{name}` does"
                )));
            };
            let flags = [
                ("initial:", location.initial),
                ("urgent:", location.urgent),
                ("committed:", location.committed),
            ];
            let mut attributes: Vec<String> =
                flags.iter().filter(|flag| flag.1).map(|flag| flag.0.to_owned()).collect();
            attributes.extend(self.condition("invariant", &invariant));
            attributes.extend(attribute("labels", self.labelled[index][position].join(",")));
            self.lines.push(format!("location:{name}:{}{{{}}}", locations[position], attributes.join(" : ")));
        }
        for edge in &process.edges {
            for edge in self.splitter.split(edge, ProcessId::new(index), self.model)? {
                let updates = attribute("do", self.printer.assignments(&edge).join("; "));
                let attributes: Vec<String> =
                    self.condition("provided", &edge.guard).into_iter().chain(updates).collect();
                let (source, target) = (&locations[edge.source.index()], &locations[edge.target.index()]);
                let event = edge.label.map_or("tau", |action| &self.events[action.index()]);
                self.lines
                    .push(format!("edge:{name}:{source}:{target}:{event}{{{}}}", attributes.join(" : ")));
            }
        }
        Ok(())
    }

    fn condition(&self, key: &str, condition: &Expr) -> Option<String> {
        (*condition != Expr::Bool(true)).then(|| format!("{key}: {}", self.printer.condition(condition)))
    }

    fn syncs(&mut self) {
        if !self.model.syncs.is_empty() {
            self.lines.push(String::new());
        }
        for sync in &self.model.syncs {
            let participants = sync.participants.iter().map(|participant| {
                let (process, event) =
                    (&self.processes[participant.process.index()], &self.events[participant.action.index()]);
                format!(":{process}@{event}{}", if participant.optional { "?" } else { "" })
            });
            self.lines.push(format!("sync{}", participants.collect::<String>()));
        }
    }
}

fn attribute(key: &str, value: String) -> Option<String> {
    (!value.is_empty()).then(|| format!("{key}: {value}"))
}
