//! Jobs whose tasks are encoded as for a web worker. That encoding cannot leave a field out.

use futures::future::LocalBoxFuture;
use motifold::Error;
use motifold::internal::runtime::Memory;
use motifold::internal::tasks::{
    DataCache, Host, Order, Output, Progress, ShowsProgress, Spool, Stage,
};
use motifold::internal::{Job, serve_task};
use std::rc::Rc;

struct Remote;

impl ShowsProgress for Remote {
    fn progress(&self) -> Progress {
        Rc::new(|_, _| {})
    }
}

impl Host for Remote {
    fn spool(&self) -> Result<Box<dyn Spool>, Error> {
        Ok(Box::new(std::io::sink()))
    }

    fn run_stage<'a>(&'a self, stage: Stage<'a>) -> LocalBoxFuture<'a, Result<(), Error>> {
        Box::pin(async move {
            let (mut cache, mut data) = (DataCache::default(), Some((stage.encode_data)()));
            for task in stage.tasks {
                let order = Order { task: task?.encode(), data: data.take(), device: None };
                (stage.each)(Output::Encoded(serve_task(&mut cache, stage.kind, order).await?))?;
            }
            Ok(())
        })
    }
}

#[test]
fn a_report_is_the_same_when_its_tasks_travel() {
    let files = Memory::new(&[
        ("peaks", include_bytes!("../../assets/examples/simulated_Cbf1.bed.gz")),
        ("genome", include_bytes!("../../assets/examples/sacCer3.2bit")),
    ]);
    for analysis in ["analyze", "learn", "modules", "pairs", "scan", "survey"] {
        let job = format!(r#"{{"analysis": "{analysis}", "input": "peaks", "genome": "genome"}}"#);
        let job = Job::from_json(&job).unwrap();
        let [here, there] = [&files as &dyn Host, &Remote]
            .map(|host| pollster::block_on(job.execute(host, &files, None)).unwrap().report);
        assert!(here == there, "{analysis}");
    }
}
