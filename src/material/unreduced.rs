//! A strength that a safety factor leaves whole.

use super::{Cones, Criterion, Fit, Flow, Site, Skew};
use std::sync::Arc;

#[derive(Debug)]
pub(crate) struct Unreduced(pub Arc<dyn Criterion>);

fn whole(at: Site) -> Site {
    Site {
        reduction: 1.0,
        ..at
    }
}

impl Criterion for Unreduced {
    fn cones(&self, at: Site, fit: Fit) -> Cones {
        self.0.cones(whole(at), fit)
    }

    fn radius(&self, at: Site, centre: f64) -> f64 {
        self.0.radius(whole(at), centre)
    }

    fn dissipation(&self, at: Site, volume: f64, shear: f64) -> f64 {
        self.0.dissipation(whole(at), volume, shear)
    }

    fn dilation(&self, at: Site) -> (f64, f64) {
        self.0.dilation(whole(at))
    }

    fn is_curved(&self) -> bool {
        self.0.is_curved()
    }

    fn describe(&self) -> String {
        format!("{}, not reduced", self.0.describe())
    }

    fn skew(&self, at: Site) -> Option<Skew> {
        self.0.skew(whole(at))
    }

    fn flow(&self, at: Site, volume: f64, shear: f64, slack: f64) -> Flow {
        self.0.flow(whole(at), volume, shear, slack)
    }

    fn is_reduced(&self) -> bool {
        false
    }

    fn has_incidental_tension(&self) -> bool {
        self.0.has_incidental_tension()
    }

    fn with_more_cohesion(&self, cohesion: f64) -> Option<Arc<dyn Criterion>> {
        Some(Arc::new(Self(self.0.with_more_cohesion(cohesion)?)))
    }

    fn tensile_limit(&self, at: Site) -> f64 {
        self.0.tensile_limit(whole(at))
    }

    fn cohesive_strength(&self, at: Site) -> f64 {
        self.0.cohesive_strength(whole(at))
    }
}
