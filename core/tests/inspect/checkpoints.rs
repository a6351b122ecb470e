//! Every journey ends in the same way whichever checkpoints it is given.

use ten::inspect::data::{EventKind, Graph};
use ten::inspect::time::{Subject, Until};

use crate::replay::breakpoint;
use crate::*;

/// A host with checkpoints. Copying a replay is the page's trick, so here a checkpoint is only its
/// step, and restoring it is running there again.
pub struct Host {
    script: Script,
    pub replay: Replay,
    checkpoints: Vec<u64>,
    /// The steps that journeys have taken since this was last cleared, without those of restoring.
    steps_taken: u64,
}

impl Host {
    pub fn new(script: &Script, checkpoints: impl Iterator<Item = u64>) -> Host {
        let (script, replay) = (script.clone(), Replay::new(script.clone()));
        Host { script, replay, checkpoints: checkpoints.collect(), steps_taken: 0 }
    }

    pub fn travel(&mut self, from: u64, until: Until) -> Moment {
        self.replay.travel(from, until);
        loop {
            let mut start = self.replay.steps();
            if let Some(detour) = self.replay.detour() {
                let best = self.checkpoints.iter().copied().rfind(|&step| step < detour.before);
                if best > detour.present {
                    self.replay = Replay::new(self.script.clone());
                    self.replay.seek(best.unwrap());
                    arrive(&mut self.replay, u64::MAX);
                }
                start = best.max(detour.present).unwrap_or(0);
                self.replay.resume(&detour.rest).unwrap();
            }
            let moment = self.replay.advance(5000).unwrap();
            self.steps_taken += self.replay.steps().saturating_sub(start);
            if let Some(moment) = moment {
                return moment;
            }
        }
    }

    fn view(&mut self, from: u64, until: &Until) -> (Moment, Graph) {
        let moment = self.travel(from, until.clone());
        (moment, self.replay.inspector().unwrap().graph(&query(50, 50)))
    }
}

const LONG: &str = "def early: { .x: 1 }
def spin: [ turns ] each( irange( 0, turns ), [ i ] { .i: i } )
set early.x: 2
spin( 150_000 )
def early.late: {}
def run: fiber[] do spin( 150_000 ) for ()
cont( run, {} )
show( early )
";

#[test]
fn a_long_journey_skips_from_checkpoint_to_checkpoint() {
    let script = script(LONG);
    let mut plain = Host::new(&script, [].into_iter());
    let mut skipping = Host::new(&script, (1..30).map(|number| number * 10_000));
    let end = plain.travel(u64::MAX - 1, Until::NextStep).step;
    let early = id_of(&plain.replay.inspector().unwrap(), "early");
    let variable = |name: &str| Subject::Variable { name: name.into(), depth: 0 };
    let journeys = [
        (4, Until::Over(vec![]), 5),
        (6, Until::Out(vec![]), 5),
        (end - 150_003, Until::Over(vec![]), 8),
        (1, Until::Breakpoint(breakpoint(LONG, 8)), 8),
        (1, Until::NextEvent(vec![EventKind::KeyAdded]), 6),
        (end, Until::PreviousEvent(vec![EventKind::KeyAdded]), 6),
        (end, Until::LastChange(Subject::Slot { id: early, slot: 0 }), 3),
        (end, Until::LastChange(variable("run")), 6),
        (end, Until::Making(variable("run")), 6),
        (end, Until::Making(variable("early")), 1),
    ];
    for (from, until, line) in journeys {
        skipping.steps_taken = 0;
        let view = skipping.view(from, &until);
        assert_eq!(view, plain.view(from, &until), "{until:?}");
        assert_eq!(view.0.next.unwrap().line, line, "{until:?}");
        assert!(skipping.steps_taken < 60_000, "{until:?} took {}", skipping.steps_taken);
    }
}
