//! What the words of a column's heading say, however a tool joins or abbreviates them.

/// The words of a heading, in lower case: `avg_log2FC` has avg, log, 2 and fc.
pub struct Heading(Vec<String>);

impl Heading {
    pub fn new(text: &str) -> Self {
        let (mut words, mut last) = (Vec::<String>::new(), ' ');
        for letter in text.chars() {
            let goes_on = last.is_alphanumeric()
                && last.is_numeric() == letter.is_numeric()
                && !(last.is_lowercase() && letter.is_uppercase());
            match words.last_mut().filter(|_| goes_on) {
                _ if !letter.is_alphanumeric() => {}
                Some(word) => word.extend(letter.to_lowercase()),
                None => words.push(letter.to_lowercase().collect()),
            }
            last = letter;
        }
        Self(words)
    }

    /// Whether it has one of these words, which have spaces between them.
    pub fn has(&self, words: &str) -> bool {
        words.split_whitespace().any(|word| self.0.iter().any(|own| own == word))
    }

    /// Whether its words, run together, hold one of these.
    pub fn spells(&self, parts: &str) -> bool {
        let whole = self.0.concat();
        parts.split_whitespace().any(|part| whole.contains(part))
    }

    /// Whether its words, run together, are one of these.
    pub fn is(&self, names: &str) -> bool {
        let whole = self.0.concat();
        names.split_whitespace().any(|name| whole == name)
    }

    /// Whether a letter stands for itself, and is not the start of a name such as P7 or p53.
    fn has_letter(&self, letter: &str) -> bool {
        let is_numbered =
            |at: usize| self.0.get(at + 1).is_some_and(|next| next.starts_with(char::is_numeric));
        self.0.iter().enumerate().any(|(at, word)| word == letter && !is_numbered(at))
    }

    pub fn says_pvalue(&self) -> bool {
        self.has_letter("p")
            || self.has("pv")
            || self.spells("pval")
            || self.is("logp mlogp neglogp")
    }

    pub fn says_adjusted(&self) -> bool {
        self.has_letter("q")
            || self.has("fwer bh bonf svalue")
            || self.spells("fdr padj adjp qval bonferroni benjamini falsediscovery")
            || self.says_pvalue() && self.spells("adj corr")
    }

    /// A change or an effect, and not its error.
    pub fn says_effect(&self) -> bool {
        let is_change = self
            .spells("foldchange log2fc logfc log2fold logfold log2ratio logratio oddsratio")
            || self.has("lfc fc beta slope")
            || self.has("effect") && !self.spells("allele freq")
            || self.is("fold value effectsize estimate coef coefficient or logor");
        is_change && !self.says_error() && !self.says_pvalue() && !self.says_adjusted()
    }

    pub fn says_error(&self) -> bool {
        self.has("se stderr") || self.spells("standarderror")
    }

    /// A number about a row, which is not what was measured.
    pub fn says_bookkeeping(&self) -> bool {
        self.is("basemean lfcse se stat aveexpr logcpm pct1 pct2 length width size rank index idx row no conc")
    }

    /// A number about a test. In a table with no test, the same words may name a sample.
    pub fn says_statistic(&self) -> bool {
        self.says_error() || self.has("stat statistic pct") || self.is("t b lr f")
    }

    pub fn says_count(&self) -> bool {
        self.has("count counts n num number reads score rep replicate dose level copies exons")
    }

    pub fn says_group(&self) -> bool {
        self.spells("cluster celltype kmeans leiden louvain")
            || self.has("label labels class group groups category condition module ident")
    }

    pub fn says_chromosome(&self) -> bool {
        self.has("chr chrom chromosome seqnames seqname contig")
    }

    pub fn says_position(&self) -> bool {
        self.says_edge() || self.has("pos position bp location")
    }

    pub fn says_edge(&self) -> bool {
        self.has("start starts end ends stop summit")
    }

    pub fn says_gene(&self) -> bool {
        self.has("gene genes geneid genename symbol orf ensembl entrez entrezid transcript tx")
    }
}

#[cfg(test)]
mod tests {
    use super::Heading;

    #[test]
    fn tools_spell_one_meaning_in_many_ways() {
        let meaning = |text: &str| {
            let heading = Heading::new(text);
            [heading.says_adjusted(), heading.says_pvalue(), heading.says_effect()]
                .iter()
                .position(|&is| is)
        };
        for (expected, headings) in [
            (Some(0), "padj adj.P.Val p_val_adj pvals_adj FDR q_value p.adjust qval"),
            (Some(1), "P.Value PValue p_val P pval_nominal"),
            (
                Some(2),
                "avg_log2FC log2(fold_change) logfoldchanges Fold BETA p53_logFC STAT1_logFC log2.fold.change",
            ),
            (None, "lfcSE slope_se baseMean pct.1 ctrl_1 peak P7 Q1"),
        ] {
            headings.split(' ').for_each(|text| assert_eq!(meaning(text), expected, "{text}"));
        }
    }
}
