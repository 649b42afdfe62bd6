//! A stage with its types erased, so that each host is compiled once and not once for each task.

use super::task::run_boxed;
use super::{Device, Priority, Task, wire};
use crate::Result;
use std::any::Any;
use std::sync::Arc;

pub struct Stage<'a> {
    /// The name of the tasks' type, by which a web worker finds their code.
    pub kind: &'static str,
    pub priority: Priority,
    /// The name of the data set's type, and its id.
    pub data: (&'static str, u64),
    pub encode_data: &'a dyn Fn() -> Vec<u8>,
    pub tasks: &'a mut dyn Iterator<Item = Result<Box<dyn Pending>>>,
    /// Takes the outputs in task order.
    pub each: &'a mut dyn FnMut(Output) -> Result<()>,
}

/// A task with its data set. A host runs it where it is, or sends it to a web worker.
pub trait Pending: Send {
    fn run(self: Box<Self>, device: Option<&dyn Device>) -> Output;

    fn encode(&self) -> Vec<u8>;
}

impl<T: Task> Pending for (T, Arc<T::Data>) {
    fn run(self: Box<Self>, device: Option<&dyn Device>) -> Output {
        let (task, data) = *self;
        Output::Value(Box::new(pollster::block_on(run_boxed(task, &data, device))))
    }

    fn encode(&self) -> Vec<u8> {
        wire::encode(&self.0)
    }
}

pub enum Output {
    Value(Box<dyn Any + Send>),
    Encoded(Vec<u8>),
}

impl Output {
    pub(super) fn of<T: Task>(self) -> Result<T::Output> {
        match self {
            Self::Value(value) => Ok(*value.downcast().expect("a task gives its own output")),
            Self::Encoded(bytes) => wire::decode(&bytes),
        }
    }
}
