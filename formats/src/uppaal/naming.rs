//! The identifiers of an export. Processes and locations keep theirs first, since queries name them.

use std::collections::BTreeMap;

use irta_automata::{Automaton, Expr, ProcessId, UniqueNames};

use super::rendezvous::Network;
use crate::Format;
use crate::export::printer::Printer;
use crate::export::process_name;
use crate::expr::Mentions;
use crate::names::{avoiding, identifier, identifiers};

/// The keywords of models and queries, and the built-in functions, types and constants.
const RESERVED: &str = "\
    after_update and assert assign before_update bool bounds branchpoint break broadcast case chan clock commit \
    const continue control control_t deadlock default do double dynamic else enum exists exit false for forall \
    foreach gantt guard hybrid if imitate imply import inf init int invariant IO loadStrategy location maxE maxPr \
    meta minE minPr not numOf or Pmax Pr priority probability process progress query rate return sat saveStrategy \
    scalar select simulate simulation spawn state strategy string struct sum sup switch sync system trans true \
    typedef under urgent void while X xor \
    abs acos acosh asin asinh atan atan2 atanh cbrt ceil copysign cos cosh erf erfc exp exp2 expm1 fabs fdim fint \
    floor fma fmax fmin fmod fpclassify hypot ilogb isfinite isinf isnan isnormal isunordered ldexp lgamma ln log \
    log10 log1p log2 logb nextafter pow random round signbit sin sinh sqrt tan tanh tgamma trunc \
    random_arcsine random_beta random_gamma random_normal random_poisson random_tri random_weibull \
    int8_t int16_t int32_t uint8_t uint16_t \
    INT8_MAX INT8_MIN INT16_MAX INT16_MIN INT32_MAX INT32_MIN UINT8_MAX UINT16_MAX DBL_MAX DBL_MIN FLT_MAX FLT_MIN \
    M_1_PI M_2_PI M_2_SQRTPI M_E M_LN10 M_LN2 M_LOG10E M_LOG2E M_PI M_PI_2 M_PI_4 M_SQRT1_2 M_SQRT2";

pub(super) struct Naming {
    pub(super) processes: Vec<String>,
    pub(super) channels: Vec<String>,
    pub(super) constants: Vec<(String, i64)>,
    /// The template that declares each clock and integer: its owner, unless another process uses it.
    pub(super) clock_homes: Vec<Option<ProcessId>>,
    pub(super) int_homes: Vec<Option<ProcessId>>,
    /// For a template.
    pub(super) inside: Printer,
    /// For a query.
    pub(super) outside: Printer,
}

pub(super) fn naming<'a>(network: &'a Network, conditions: impl Iterator<Item = &'a Expr>) -> Naming {
    let model = &network.model;
    let mentions: Vec<Mentions> = model.processes.iter().map(Mentions::of).collect();
    let (clock_homes, int_homes) = homes(model, &mentions);
    let mut constants = BTreeMap::from_iter(Mentions::within(conditions).constants);
    constants.extend(mentions.into_iter().flat_map(|mentions| mentions.constants));

    let mut inside = Printer::new(Format::Uppaal);
    let mut global = avoiding(RESERVED);
    let processes =
        identifiers(&mut global, (0..model.processes.len()).map(|index| process_name(model, index)));
    let mut local: Vec<UniqueNames> = model.processes.iter().map(|_| avoiding(RESERVED)).collect();
    for (process, names) in model.processes.iter().zip(&mut local) {
        inside
            .locations
            .push(identifiers(names, process.locations.iter().map(|location| location.name.as_str())));
    }
    // A location would hide a global of its name.
    inside.locations.iter().flatten().for_each(|name| global.reserve(name));
    let channels = identifiers(&mut global, network.channels.iter().map(|channel| channel.name.as_str()));
    let constant_names = identifiers(&mut global, constants.keys().copied());
    inside.constants = constants.keys().map(|&name| name.to_owned()).zip(constant_names.clone()).collect();

    // Global variables are named first, so that the local ones can avoid hiding them.
    let clocks = model.clocks.iter().map(|clock| (&clock.name, clock.owner)).zip(&clock_homes);
    let ints = model.ints.iter().map(|variable| (&variable.name, variable.owner)).zip(&int_homes);
    let variables: Vec<_> = clocks.chain(ints).collect();
    let mut names = vec![String::new(); variables.len()];
    for (slot, ((name, owner), _)) in names.iter_mut().zip(&variables).filter(|(_, (_, home))| home.is_none())
    {
        let prefix = owner.map(|owner| format!("{}_", processes[owner.index()])).unwrap_or_default();
        *slot = global.fresh(&identifier(&(prefix + name)));
    }
    let mut qualified = names.clone();
    for (index, ((name, _), home)) in variables.iter().enumerate() {
        let Some(home) = home else { continue };
        names[index] = local[home.index()].fresh_beside(&identifier(name), |name| global.contains(name));
        qualified[index] = format!("{}.{}", processes[home.index()], names[index]);
    }
    (inside.ints, inside.clocks) = (names.split_off(model.clocks.len()), names);

    let mut outside = inside.clone();
    (outside.ints, outside.clocks) = (qualified.split_off(model.clocks.len()), qualified);
    for (process, locations) in processes.iter().zip(&mut outside.locations) {
        locations.iter_mut().for_each(|location| *location = format!("{process}.{location}"));
    }
    let constants = constant_names.into_iter().zip(constants.into_values()).collect();
    Naming { processes, channels, constants, clock_homes, int_homes, inside, outside }
}

/// Where the clocks and the integers are declared, given what each process mentions.
fn homes(model: &Automaton, mentions: &[Mentions]) -> (Vec<Option<ProcessId>>, Vec<Option<ProcessId>>) {
    let mut clocks: Vec<_> = model.clocks.iter().map(|clock| clock.owner).collect();
    let mut ints: Vec<_> = model.ints.iter().map(|variable| variable.owner).collect();
    for (process, mentions) in mentions.iter().enumerate() {
        let share = |home: &mut Option<ProcessId>| *home = home.filter(|home| home.index() == process);
        mentions.clocks.iter().for_each(|clock| share(&mut clocks[clock.index()]));
        mentions.ints.iter().for_each(|variable| share(&mut ints[variable.index()]));
    }
    (clocks, ints)
}
