//! What a user does on the first screen, one step after another.

mod sequences;

use super::{Continued, Draft, FileId, Lack, Offer, Seen, Standing, Use, choices_for};
use crate::analyses::Analysis;
use crate::job::Dropped;
use crate::job::settings::FileKind::{self, *};
use crate::job::settings::plain;

/// A file's content is what a worker would see in it, and a number that tells it from its namesakes.
type Content = (Seen, u32);

fn seen(kind: FileKind, records: u64) -> Seen {
    let dropped = Dropped { kind, records, has_conditions: false };
    Seen {
        dropped,
        is_rna: false,
        may_be_rna: false,
        is_long: false,
        factor: None,
        is_expression: false,
    }
}

/// Its name's ending says what it holds. A folder makes it another file.
fn content(path: &str) -> Content {
    let seen = match path.rsplit('.').next().unwrap() {
        "fa" => seen(Sequences, 500),
        "rna" => Seen { is_rna: true, ..seen(Sequences, 500) },
        "chr" => Seen { is_long: true, ..seen(Sequences, 3) },
        "bed" => seen(Peaks, 500),
        "2bit" => seen(Genome, 24),
        "fai" => seen(Index, 24),
        "hic" => seen(Contacts, 9),
        "meme" => seen(Motifs, 1),
        "jaspar" => seen(Motifs, 900),
        "pep" => seen(Protein, 50),
        "txt" => seen(Names, 132),
        "tsv" => seen(Values, 900),
        "tpm" => Seen { is_expression: true, ..seen(Values, 20_000) },
        "bw" => seen(Track, 0),
        "gtf" => seen(Genes, 6000),
        "vcf" => seen(Variants, 3000),
        other => panic!("{other}"),
    };
    (seen, path.bytes().map(u32::from).sum())
}

/// Does with a draft what the page does.
#[derive(Clone, Default)]
struct Page(Draft<Content>);

impl Page {
    fn after(drops: &[&str]) -> Self {
        let mut page = Self::default();
        drops.iter().for_each(|paths| _ = page.drop(paths));
        page
    }

    /// A carried genome fits unless `misfit` says why not.
    fn drop_with(&mut self, paths: &str, misfit: Option<&str>) -> &mut Self {
        let add = |path: &str| {
            let (name, own) = (path.rsplit('/').next().unwrap(), content(path));
            self.0.add(name, own, |other| *other == own)
        };
        let ids: Vec<FileId> = paths.split(' ').map(add).collect();
        self.read();
        self.0.place(&ids);
        self.0.note_fit(misfit.map(str::to_owned));
        self
    }

    fn drop(&mut self, paths: &str) -> &mut Self {
        self.drop_with(paths, None)
    }

    fn read(&mut self) {
        let unread = self.0.files.iter_mut().filter(|file| !file.is_read);
        unread.for_each(|file| file.note_read(Some(file.content.0)));
    }

    fn example(&mut self, paths: &str, settings: &[(&str, &str)]) -> &mut Self {
        *self = Self::after(&[paths]);
        settings.iter().for_each(|(name, value)| self.0.apply(name, value));
        self.0.mark_as_example("example");
        self.run()
    }

    fn run(&mut self) -> &mut Self {
        assert_eq!(self.0.plan().lack, None, "{}", self.job());
        self.0.mark_as_run();
        self
    }

    fn id(&self, name: &str) -> FileId {
        self.0.files().iter().find(|file| file.name == name).unwrap().id
    }

    fn use_of(&self, name: &str) -> Use {
        self.0.plan().use_of(self.id(name))
    }

    fn pick(&mut self, question: Analysis) -> &mut Self {
        self.0.pick(question);
        self
    }

    fn go_on(&mut self, Continued { draft, is_settled }: Continued<Content>) -> &mut Self {
        self.0 = draft;
        if is_settled { self.run() } else { self }
    }

    fn press_on(&mut self, label: &str, sample: Option<usize>) -> &mut Self {
        let offer = self.0.offers().into_iter().find(|offer| offer.follow_up.label == label);
        let motif = content("found.meme");
        self.go_on(self.0.with_motif(offer.unwrap(), ("found.meme", motif, motif.0), sample))
    }

    fn press(&mut self, label: &str) -> &mut Self {
        self.press_on(label, None)
    }

    fn fold_view(&mut self) -> &mut Self {
        let region = [("region", "chr2:0-9000".into()), ("resolution", "1000".into())];
        self.go_on(self.0.with_region(Offer::of_region().unwrap(), region))
    }

    fn ask_of_anchors(&mut self) -> &mut Self {
        let (anchors, settings) = (content("anchors.bed"), [("analysis".into(), "enrich".into())]);
        self.go_on(self.0.with_output(("anchors.bed", anchors, anchors.0), &settings))
    }

    /// The run as it opens after Reload.
    fn reloaded(&self) -> Self {
        let files = self.0.to_save().into_iter().map(|file| (file.name.clone(), file.content));
        let (job, origin) = (self.0.plan().json(), self.0.origin_job());
        let mut page = Self(Draft::of_job(&job, origin.as_deref(), files.collect(), &[]));
        page.read();
        page
    }

    /// The analysis, and then its settings.
    fn job(&self) -> String {
        let mut job = self.0.plan().job;
        let analysis = plain(&job.remove("analysis").unwrap());
        let entry = |(name, value)| format!(" {name}={}", plain(value).replace('"', ""));
        analysis + &job.iter().map(entry).collect::<String>()
    }
}

#[test]
fn dropped_files_get_their_roles_and_their_analysis() {
    for (drops, job) in [
        (&["g.2bit p.bed"][..], "analyze genome=g.2bit input=p.bed"),
        (&["g.2bit", "p.bed"], "analyze genome=g.2bit input=p.bed"),
        (&["p.bed g.chr"], "analyze genome=g.chr input=p.bed"),
        (&["a.fa b.fa"], "analyze control=b.fa input=a.fa"),
        (&["a.bed b.bed g.2bit"], "differential genome=g.2bit input=[a.bed,b.bed]"),
        (&["a.fa b.fa c.fa"], "differential input=[a.fa,b.fa,c.fa]"),
        (&["a.bed b.bed", "c.bed"], "differential input=[a.bed,b.bed,c.bed]"),
        (&["a.fa", "b.fa"], "analyze input=b.fa"),
        (&["a.fa l.jaspar"], "analyze input=a.fa library=l.jaspar"),
        (&["a.fa m.meme"], "scan input=a.fa library=m.meme"),
        (&["m.meme"], "compare input=m.meme"),
        (&["m.meme", "g.2bit"], "scan input=g.2bit library=m.meme"),
        (&["m.meme l.jaspar"], "compare input=m.meme library=l.jaspar"),
        (&["a.fa n.txt"], "discover bound=n.txt input=a.fa method=words"),
        (&["n.txt", "g.2bit", "g.gtf"], "analyze genes=g.gtf genome=g.2bit input=n.txt"),
        (&["v.tsv g.2bit g.gtf"], "score genes=g.gtf genome=g.2bit input=v.tsv values=v.tsv"),
        (&["a.fa t.bw"], "discover input=a.fa method=xprime occupancy=t.bw"),
        (&["a.fa m.meme v.tsv"], "score input=a.fa library=m.meme values=v.tsv"),
        (&["a.pep b.pep"], "modules control=b.pep input=a.pep"),
        (&["p.bed m.meme a.hic b.hic"], "fold input=a.hic paint=m.meme track=p.bed versus=b.hic"),
        (&["a.hic b.hic", "c.hic"], "fold input=c.hic"),
        (&["r.rna"], "analyze input=r.rna strand=given"),
    ] {
        assert_eq!(Page::after(drops).job(), job, "{drops:?}");
    }
}

#[test]
fn names_tell_a_control_only_where_they_clearly_do() {
    for (drops, job) in [
        (&["train_neg.fa train_pos.fa"][..], "analyze control=train_neg.fa input=train_pos.fa"),
        (&["ctrl.fa", "chip.fa"], "analyze control=ctrl.fa input=chip.fa"),
        (
            &["ER_negative.bed ER_positive.bed"],
            "differential input=[ER_negative.bed,ER_positive.bed]",
        ),
        (
            &["ctrl_1.bed ctrl_2.bed treated_1.bed treated_2.bed"],
            "differential input=[ctrl_1.bed,ctrl_2.bed,treated_1.bed,treated_2.bed]",
        ),
    ] {
        assert_eq!(Page::after(drops).job(), job, "{drops:?}");
    }
}

#[test]
fn two_files_of_one_name_are_both_kept_and_one_file_given_twice_is_one() {
    let both = "differential input=[d.bed,d (2).bed]";
    assert_eq!(Page::after(&["K562/d.bed GM12878/d.bed"]).job(), both);
    let mut page = Page::after(&["K562/d.bed", "GM12878/d.bed", "K562/d.bed"]);
    assert_eq!(page.job(), both);
    page.0.rename(page.id("d (2).bed"), "GM12878.bed");
    assert_eq!(page.job(), "differential input=[d.bed,GM12878.bed]");
}

#[test]
fn new_input_after_a_run_starts_clean() {
    let (mut page, own) = (Page::default(), "analyze genome=hg.2bit input=REST.bed");
    page.example("promoters.fa genes.txt", &[("library", "jaspar-fungi")]);
    assert_eq!(page.drop("REST.bed hg.2bit").job(), own);
    assert_eq!(page.0.files().len(), 2);
    assert_eq!(page.example("a.fa b.fa c.fa", &[]).drop("REST.bed hg.2bit").job(), own);
    assert_eq!(page.example("m.hic", &[("region", "chr2")]).drop("REST.bed hg.2bit").job(), own);
    for label in ["Scan", "Compare", "Refine"] {
        let mut page = Page::after(&["a.fa control.fa"]);
        page.0.set("top", "100");
        assert_eq!(page.run().press(label).drop("b.fa").job(), "analyze input=b.fa", "{label}");
        assert_eq!(page.use_of("a.fa"), Use::SetAside);
    }
    assert_eq!(Page::after(&["a.fa"]).run().press("Scan").drop("a.fa").job(), "analyze input=a.fa");
}

#[test]
fn one_strand_goes_with_the_rna_that_called_for_it() {
    let mut page = Page::after(&["r.rna l.jaspar"]);
    page.0.remove(page.id("r.rna"));
    assert_eq!(page.drop("a.fa").job(), "analyze input=a.fa library=l.jaspar");
    let mut page = Page::after(&["r.rna"]);
    page.0.set("strand", "auto");
    assert_eq!(page.job(), "analyze input=r.rna");
}

#[test]
fn a_genome_is_carried_over_only_to_input_that_needs_it_and_fits_it() {
    let mut yeast = Page::after(&["p.bed y.2bit y.2bit.fai y.gtf"]);
    yeast.run();
    assert_eq!(yeast.clone().drop("human.fa").job(), "analyze input=human.fa");
    let mut fitting = yeast.clone();
    assert_eq!(fitting.drop("q.bed").job(), "analyze genes=y.gtf genome=y.2bit input=q.bed");
    assert_eq!(fitting.0.file(fitting.id("y.2bit")).unwrap().standing, Standing::Carried);
    assert_eq!(fitting.use_of("y.2bit.fai"), Use::Companion);
    assert_eq!(fitting.clone().drop("h.2bit").job(), "analyze genome=h.2bit input=q.bed");
    assert_eq!(fitting.drop("human.fa").job(), "analyze input=human.fa");
    assert_eq!(yeast.drop_with("q.bed", Some("too short")).job(), "analyze input=q.bed");
    assert_eq!(yeast.0.plan().lack, Some(Lack::Genome));
}

#[test]
fn a_picked_question_stays_and_a_file_that_it_cannot_use_is_marked() {
    let mut page = Page::after(&["p.bed"]);
    page.pick(Analysis::Pairs).drop("g.2bit").drop("v.tsv");
    assert_eq!(page.job(), "pairs genome=g.2bit input=p.bed");
    assert_eq!(page.use_of("v.tsv"), Use::NotAsked("values"));
    assert_eq!(page.drop("q.bed").job(), "pairs genome=g.2bit input=q.bed");
    assert_eq!(page.use_of("p.bed"), Use::NoRole);
}

#[test]
fn peaks_beside_a_map_serve_either_question() {
    let mut page = Page::after(&["m.hic g.2bit CTCF.bed"]);
    assert_eq!(page.job(), "fold genome=g.2bit input=m.hic track=CTCF.bed");
    let loops = "loops ctcf=CTCF.bed genome=g.2bit input=m.hic";
    assert_eq!(page.pick(Analysis::Loops).run().job(), loops);
    assert_eq!(page.clone().ask_of_anchors().job(), "enrich genome=g.2bit input=anchors.bed");
    assert!(page.fold_view().job().contains("region=chr2:0-9000 resolution=1000 track=CTCF.bed"));
    assert!(page.clone().press("Paint").job().contains("paint=found.meme region=chr2:0-9000"));
    assert_eq!(page.reloaded().pick(Analysis::Loops).job(), loops);
    assert_eq!(page.pick(Analysis::Loops).job(), loops);
}

#[test]
fn a_follow_up_takes_the_peaks_of_its_run_also_after_compare_and_reload() {
    let mut page = Page::after(&["p.bed control.bed g.2bit"]);
    page.0.set("width", "100");
    page.0.set("library", "jaspar-fungi");
    let first = page.run().job();
    assert_eq!(page.press("Compare").job(), "compare input=found.meme library=jaspar-fungi");
    for page in [page.reloaded(), page] {
        let scan = "scan genome=g.2bit input=p.bed library=found.meme width=100";
        assert_eq!(page.clone().press("Scan").job(), scan);
        assert_eq!(
            page.clone().press("Refine").job(),
            "discover control=control.bed genome=g.2bit input=p.bed library=jaspar-fungi method=xprime prior=found.meme width=100"
        );
        assert_eq!(page.clone().press("Scan").pick(Analysis::Analyze).job(), first);
    }
}

#[test]
fn a_cell_is_scanned_in_its_own_sample_and_any_other_motif_asks() {
    let mut page = Page::after(&["a.fa b.fa c.fa control.fa"]);
    page.run();
    for (at, name) in ["a.fa", "b.fa", "c.fa", "control.fa"].into_iter().enumerate() {
        let scan = format!("scan input={name} library=found.meme");
        assert_eq!(page.clone().press_on("Scan", Some(at)).job(), scan);
    }
    assert_eq!(page.press("Scan").use_of("b.fa"), Use::NotAsked("sample"));
    assert!(!page.0.file(page.id("found.meme")).unwrap().was_run);
}

#[test]
fn a_motif_with_no_sequences_waits_for_them_and_can_score_the_variants_before() {
    let mut page = Page::after(&["v.vcf g.2bit"]);
    page.run();
    let mut waiting = page.clone();
    assert_eq!(waiting.press("Scan").0.plan().lack, Some(Lack::Input));
    assert_eq!(waiting.drop("p.bed").job(), "scan genome=g.2bit input=p.bed library=found.meme");
    page.drop("a.fa").run().press("Score variants");
    assert_eq!(page.job(), "variants genome=g.2bit input=v.vcf library=found.meme");
}

#[test]
fn value_columns_add_up_and_make_the_input_its_own_values() {
    let mut page = Page::after(&["p.bed g.2bit"]);
    let mut roles = ["chrom", "start", "end", "", ""].map(String::from);
    for column in [3, 4] {
        let choices = choices_for(&roles, column, "value");
        page.0.file_mut(page.id("p.bed")).unwrap().choose_columns(choices);
        roles[column] = "value".into();
    }
    let job = "score columns=p.bed:value=4,p.bed:value=5 genome=g.2bit input=p.bed values=p.bed";
    assert_eq!(page.run().job(), job);
    assert_eq!(page.reloaded().job(), job);
    assert_eq!(page.reloaded().drop("q.bed").job(), "analyze genome=g.2bit input=q.bed");
}

#[test]
fn a_run_that_lost_a_large_file_waits_for_it() {
    let job = r#"{"analysis": "analyze", "input": "a.fa", "control": "big.fa"}"#;
    let files = vec![("a.fa".to_owned(), content("a.fa"))];
    let mut page = Page(Draft::of_job(job, None, files, &["big.fa".into()]));
    page.read();
    assert_eq!(page.0.plan().lack, Some(Lack::Missing));
    assert_eq!(page.drop("big.fa").run().job(), "analyze control=big.fa input=a.fa");
}

#[test]
fn the_links_of_earlier_releases_give_their_roles() {
    let mut page = Page::after(&["a.fa b.fa c.fa"]);
    let link = [
        ("analysis", "differential"),
        ("input", "b.fa"),
        ("sample:a.fa", "a.fa"),
        ("control", "c.fa"),
    ];
    link.iter().for_each(|(name, value)| page.0.apply(name, value));
    assert_eq!(page.job(), "differential control=c.fa input=[b.fa,a.fa]");
}

#[test]
fn open_peaks_and_genes_lead_to_targets_and_expression_serves_any_peaks() {
    let page = Page::after(&["map.hic H3K27ac.bed DNase.bed genes.gtf hg.2bit rna.tpm"]);
    assert_eq!(page.0.plan().analysis, Analysis::Targets);
    let roles =
        ["DNase.bed", "map.hic", "H3K27ac.bed", "rna.tpm"].map(|name| page.use_of(name).role());
    assert_eq!(roles, ["input", "contacts", "activity", "expression"].map(Some));
    let analysis = |paths: &str| Page::after(&[paths]).0.plan().analysis;
    assert_eq!(analysis("peaks.bed genes.gtf"), Analysis::Targets);
    assert_eq!(analysis("peaks.bed genes.gtf hg.2bit rna.tpm"), Analysis::Analyze);
    assert_eq!(
        Page::after(&["map.hic CTCF.bed genes.gtf"]).use_of("map.hic").role(),
        Some("input")
    );
}
