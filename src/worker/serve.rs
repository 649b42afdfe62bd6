//! Which part of the worker answers each request.

use crate::analyses::{Job, serve_task};
use crate::api::draft;
use crate::api::requests::*;
use crate::base::tasks::{DataCache, Device, Order};
use crate::job::input::contacts::locus_at;
use crate::job::input::settings::Interpretation;
use crate::job::input::{Files, WithColumns, assemblies, inspect, preview};
use crate::job::runtime::messages::WithObject;
use crate::worker::leader::Browser;
use crate::worker::pool::Pool;
use crate::worker::tables::Tables;
use crate::worker::viewer::Viewer;
use crate::worker::{benchmark, gpu, manual, memory_bytes, projects, queries};
use crate::{Error, Result, teach};
use js_sys::{Array, Uint8Array};
use wasm_bindgen::JsCast;
use web_sys::File;

type Answer<R> = Result<<R as Request>::Answer>;

#[derive(Default)]
pub struct Worker {
    pool: Pool,
    data: DataCache,
    opened: queries::Opened,
    tables: Tables,
    viewer: Viewer,
    gpu: gpu::Slot,
}

impl Worker {
    fn host(&self, files: &Array) -> Browser<'_> {
        Browser::new(files, &self.pool, &self.gpu)
    }
}

fn interpretation(settings: &str) -> Result<Interpretation> {
    Interpretation::among(&serde_json::from_str(settings).unwrap_or_default())
}

impl Serve<Warm> for Worker {
    async fn serve(&mut self, _: Warm, _: &Array) -> Answer<Warm> {
        self.pool.resize(None)
    }
}

impl Serve<Run> for Worker {
    async fn serve(&mut self, Run { job }: Run, attached: &Array) -> Answer<Run> {
        self.host(attached).lead(&Job::from_json(&job)?).await
    }
}

impl Serve<RunTask> for Worker {
    async fn serve(
        &mut self,
        RunTask { kind, on_gpu }: RunTask,
        attached: &Array,
    ) -> Answer<RunTask> {
        let bytes =
            |index| attached.get(index).dyn_into::<Uint8Array>().ok().map(|bytes| bytes.to_vec());
        let gpu = if on_gpu { self.gpu.get().await } else { None };
        let order = Order {
            task: bytes(0).unwrap_or_default(),
            data: bytes(1),
            device: gpu.map(|gpu| gpu as &dyn Device),
        };
        let output = serve_task(&mut self.data, &kind, order).await?;
        Ok(WithObject(memory_bytes(), Uint8Array::from(&output[..])))
    }
}

impl Serve<Inspect> for Worker {
    async fn serve(
        &mut self,
        Inspect { settings, name }: Inspect,
        attached: &Array,
    ) -> Answer<Inspect> {
        inspect(&self.host(attached), &name, &interpretation(&settings)?, true)
    }
}

impl Serve<ListAssemblies> for Worker {
    async fn serve(
        &mut self,
        ListAssemblies { settings, peaks }: ListAssemblies,
        attached: &Array,
    ) -> Answer<ListAssemblies> {
        assemblies::offered(&self.host(attached), peaks.as_deref(), &interpretation(&settings)?)
    }
}

impl Serve<ShowTable> for Worker {
    async fn serve(
        &mut self,
        ShowTable { settings, name }: ShowTable,
        attached: &Array,
    ) -> Answer<ShowTable> {
        let (host, columns) = (self.host(attached), interpretation(&settings)?.columns);
        Ok(preview(&WithColumns::new(&host, columns.as_deref())?.open(&name)?))
    }
}

impl Serve<Forecast> for Worker {
    async fn serve(
        &mut self,
        Forecast { job, extents }: Forecast,
        attached: &Array,
    ) -> Answer<Forecast> {
        Job::from_json(&job)?.excess(&self.host(attached), &extents.get()).await
    }
}

impl Serve<LayOut> for Worker {
    async fn serve(&mut self, _: LayOut, attached: &Array) -> Answer<LayOut> {
        queries::view(attached)
    }
}

impl Serve<Summarise> for Worker {
    async fn serve(&mut self, _: Summarise, attached: &Array) -> Answer<Summarise> {
        let answer = queries::view(attached)?.answer;
        Ok([answer.thumbnail, answer.sentence])
    }
}

impl Serve<ShowManual> for Worker {
    async fn serve(&mut self, ShowManual { page }: ShowManual, _: &Array) -> Answer<ShowManual> {
        Ok([manual::contents(&page).await?, manual::page(&page).await?])
    }
}

impl Serve<Export> for Worker {
    async fn serve(&mut self, Export { name }: Export, attached: &Array) -> Answer<Export> {
        Ok(WithObject((), queries::export(&name, attached)?))
    }
}

impl Serve<ListSites> for Worker {
    async fn serve(&mut self, request: ListSites, attached: &Array) -> Answer<ListSites> {
        self.opened.sites(request.result, attached)?.page(&request.query, request.rows)
    }
}

impl Serve<MapSites> for Worker {
    async fn serve(&mut self, request: MapSites, attached: &Array) -> Answer<MapSites> {
        queries::map(self.opened.sites(request.result, attached)?, request)
    }
}

impl Serve<BrowseMap> for Worker {
    async fn serve(&mut self, request: BrowseMap, attached: &Array) -> Answer<BrowseMap> {
        let host = Browser::new(attached, &self.pool, &self.gpu);
        let columns = interpretation(&request.job)?.columns;
        let BrowseMap { result, job, guide, window } = request;
        let files = WithColumns::new(&host, columns.as_deref())?;
        self.opened.map(&files, result, &job, &guide)?.draw(&window)
    }
}

impl Serve<FindPlace> for Worker {
    async fn serve(&mut self, request: FindPlace, attached: &Array) -> Answer<FindPlace> {
        let host = Browser::new(attached, &self.pool, &self.gpu);
        let FindPlace { result, job, guide, text } = request;
        let files = WithColumns::new(&host, interpretation(&job)?.columns.as_deref())?;
        self.opened.map(&files, result, &job, &guide)?.find(&text)
    }
}

impl Serve<CheckGenome> for Worker {
    async fn serve(&mut self, request: CheckGenome, attached: &Array) -> Answer<CheckGenome> {
        let names = request.names.each_ref().map(String::as_str);
        draft::misfit(&self.host(attached), names, &interpretation(&request.settings)?)
    }
}

impl Serve<ListRows> for Worker {
    async fn serve(&mut self, request: ListRows, attached: &Array) -> Answer<ListRows> {
        self.tables.page(request, attached)
    }
}

impl Serve<ExportRows> for Worker {
    async fn serve(&mut self, request: ExportRows, attached: &Array) -> Answer<ExportRows> {
        self.tables.export(request.table, request.query, attached)
    }
}

impl Serve<ShowRow> for Worker {
    async fn serve(&mut self, request: ShowRow, attached: &Array) -> Answer<ShowRow> {
        let host = Browser::new(attached, &self.pool, &self.gpu);
        self.tables.card(&host, request, attached).await
    }
}

impl Serve<SearchLibrary> for Worker {
    async fn serve(&mut self, request: SearchLibrary, attached: &Array) -> Answer<SearchLibrary> {
        let (host, orientation) = (
            Browser::new(attached, &self.pool, &self.gpu),
            interpretation(&request.settings)?.orientation,
        );
        self.opened.search(&host, orientation, request).await
    }
}

impl Serve<ParseMotifs> for Worker {
    async fn serve(
        &mut self,
        ParseMotifs { settings, text }: ParseMotifs,
        _: &Array,
    ) -> Answer<ParseMotifs> {
        queries::parse(text, interpretation(&settings)?.orientation)
    }
}

impl Serve<Pack> for Worker {
    async fn serve(&mut self, Pack { runs }: Pack, attached: &Array) -> Answer<Pack> {
        Ok(WithObject((), projects::pack(runs, attached)?))
    }
}

impl Serve<Unpack> for Worker {
    async fn serve(&mut self, _: Unpack, attached: &Array) -> Answer<Unpack> {
        projects::unpack(attached.get(0).unchecked_into())
    }
}

impl Serve<ShowLesson> for Worker {
    async fn serve(
        &mut self,
        ShowLesson { id, values, run }: ShowLesson,
        _: &Array,
    ) -> Answer<ShowLesson> {
        let mut scene = teach::scene(&id, &values)
            .ok_or_else(|| Error::failed("there is no such lesson", "Reload the page"))?;
        if let Some(job) = scene.job.as_ref().filter(|_| run) {
            let file = |(name, text): &(String, String)| {
                File::new_with_str_sequence(&Array::of1(&text.into()), name).ok()
            };
            let host = self.host(&scene.files.iter().filter_map(file).collect());
            self.pool.resize(Some(1))?;
            let outcome = Job::from_json(job)?.execute(&host, &host, None).await?;
            scene.sections.extend(teach::outcome(&id, &outcome.report));
        }
        Ok(scene)
    }
}

impl Serve<Draw> for Worker {
    async fn serve(&mut self, request: Draw, attached: &Array) -> Answer<Draw> {
        self.viewer.draw(request, attached).map(drop)
    }
}

impl Serve<Snapshot> for Worker {
    async fn serve(&mut self, Snapshot { frame }: Snapshot, attached: &Array) -> Answer<Snapshot> {
        Ok(WithObject((), self.viewer.snapshot(frame, attached).await?))
    }
}

impl Serve<Erase> for Worker {
    async fn serve(&mut self, Erase { canvas }: Erase, _: &Array) -> Answer<Erase> {
        self.viewer.erase(canvas);
        Ok(())
    }
}

impl Serve<FindLocus> for Worker {
    async fn serve(&mut self, request: FindLocus, _: &Array) -> Answer<FindLocus> {
        Ok(locus_at(&request.labels, &request.text))
    }
}

impl Serve<FindAdapter> for Worker {
    async fn serve(&mut self, _: FindAdapter, _: &Array) -> Answer<FindAdapter> {
        Ok(self.gpu.get().await.map(|gpu| gpu.pipeline.adapter.clone()))
    }
}

impl Serve<Time> for Worker {
    async fn serve(&mut self, Time { engine, letters }: Time, _: &Array) -> Answer<Time> {
        benchmark::time(engine, letters, &self.gpu).await
    }
}

impl Serve<CheckBackends> for Worker {
    async fn serve(&mut self, _: CheckBackends, _: &Array) -> Answer<CheckBackends> {
        benchmark::check(&self.gpu).await
    }
}
