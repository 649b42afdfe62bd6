//! The three files that hold a job's sites.

pub struct SiteFiles<T> {
    pub index: T,
    /// Records of `PackedSite::BYTES`, in order of position.
    pub sites: T,
    /// Two letters a byte, the first in the low half.
    pub letters: T,
}

impl<T> SiteFiles<T> {
    pub fn try_map<U, E>(
        self,
        mut convert: impl FnMut(T) -> Result<U, E>,
    ) -> Result<SiteFiles<U>, E> {
        Ok(SiteFiles {
            index: convert(self.index)?,
            sites: convert(self.sites)?,
            letters: convert(self.letters)?,
        })
    }
}
