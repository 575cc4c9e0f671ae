use sched_model::{Fractional, Instance, InstanceBuilder, Machine, Objective, Schedule, Ticks};

use crate::GenerateError;

/// An instance, with what its construction tells about it.
#[derive(Clone, Debug)]
pub struct Generated {
    instance: Instance,
    objective: Objective,
    schedule: Option<Schedule>,
    fractional: Option<Fractional>,
}

impl Generated {
    pub(crate) fn new(instance: Instance) -> Self {
        Self { instance, objective: Objective::Makespan, schedule: None, fractional: None }
    }

    /// An instance for which `assignment` is optimal.
    pub(crate) fn planted(
        builder: InstanceBuilder,
        objective: Objective,
        assignment: Vec<Machine>,
    ) -> Result<Self, GenerateError> {
        let instance = builder.build()?;
        let schedule = Schedule::new(&instance, assignment).expect("planted on allowed machines");
        Ok(Self { instance, objective, schedule: Some(schedule), fractional: None })
    }

    pub(crate) fn with_fractional(self, fractional: Option<Fractional>) -> Self {
        Self { fractional, ..self }
    }

    /// The instance.
    pub fn instance(&self) -> &Instance {
        &self.instance
    }

    /// The instance alone.
    pub fn into_instance(self) -> Instance {
        self.instance
    }

    /// A schedule that is optimal for the [family's objective](crate::Family::objective), if the
    /// construction gives one.
    pub fn schedule(&self) -> Option<&Schedule> {
        self.schedule.as_ref()
    }

    /// The value of that schedule.
    pub fn optimum(&self) -> Option<Ticks> {
        self.schedule().map(|schedule| schedule.value(self.objective))
    }

    /// The shares that make the point of `tight-rounding`, or of `ik` if it is high enough.
    pub fn fractional(&self) -> Option<&Fractional> {
        self.fractional.as_ref()
    }
}
