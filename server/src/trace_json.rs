//! A trace as JSON, for `irta verify` and the simulator. Times and values are strings, since they are exact.

use irta_analysis::{Trace, TraceState, TraceStep, ValueKind};
use serde::Serialize;
use serde_json::{Map, Value};

#[derive(Serialize)]
pub(crate) struct TraceJson {
    steps: Vec<StepJson>,
    end_time: String,
    ending: &'static str,
    loop_from: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    trigger: Option<TriggerJson>,
    end_state: Option<StateJson>,
    obstacle: Option<String>,
}

#[derive(Serialize)]
pub(crate) struct StepJson {
    time: String,
    action: String,
    moves: Vec<MoveJson>,
    changes: Map<String, Value>,
    resets: Vec<String>,
    #[serde(skip_serializing_if = "Map::is_empty")]
    sets: Map<String, Value>,
}

#[derive(Serialize)]
struct TriggerJson {
    after_steps: usize,
    time: String,
}

#[derive(Serialize)]
struct MoveJson {
    process: Option<String>,
    from: String,
    to: String,
}

#[derive(Serialize)]
struct StateJson {
    locations: Vec<String>,
    integers: Map<String, Value>,
    clocks: Map<String, Value>,
}

impl From<Trace> for TraceJson {
    fn from(trace: Trace) -> TraceJson {
        TraceJson {
            steps: trace.steps.into_iter().map(StepJson::from).collect(),
            end_time: trace.end_time.to_string(),
            ending: trace.ending.name(),
            loop_from: trace.ending.loop_from(),
            trigger: trace
                .trigger
                .map(|(after_steps, time)| TriggerJson { after_steps, time: time.to_string() }),
            end_state: trace.end.map(StateJson::from),
            obstacle: trace.obstacle,
        }
    }
}

impl From<TraceStep> for StepJson {
    fn from(step: TraceStep) -> StepJson {
        let moves =
            step.moves.into_iter().map(|it| MoveJson { process: it.process, from: it.from, to: it.to });
        StepJson {
            time: step.time.to_string(),
            action: step.action,
            moves: moves.collect(),
            changes: step.changes.into_iter().map(|(name, value)| (name, value.to_string().into())).collect(),
            resets: step.resets,
            sets: step.sets.into_iter().map(|(name, value)| (name, value.to_string().into())).collect(),
        }
    }
}

impl From<TraceState> for StateJson {
    fn from(state: TraceState) -> StateJson {
        let (mut integers, mut clocks) = (Map::new(), Map::new());
        for variable in state.values {
            let values = if variable.kind == ValueKind::Integer { &mut integers } else { &mut clocks };
            values.insert(variable.name, variable.value.into());
        }
        StateJson { locations: state.locations.into_iter().map(|at| at.name).collect(), integers, clocks }
    }
}
