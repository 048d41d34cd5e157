//! The formats of input files.

/// A language that kbwhy reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Syntax {
    /// The native language.
    #[cfg_attr(feature = "cli", value(alias = "dl", alias = "datalog"))]
    Native,
    /// DLGP 2.1.
    Dlgp,
    /// An answer set program, as clingo reads it.
    #[cfg_attr(feature = "cli", value(alias = "lp", alias = "asp"))]
    Clingo,
    /// A Soufflé program.
    Souffle,
    /// A Nemo program.
    #[cfg_attr(feature = "cli", value(alias = "rls"))]
    Nemo,
    /// A table with commas, semicolons or tabs between its cells.
    Csv,
    /// A table with tabs between its cells.
    Tsv,
    /// A table with tabs and no quoting, as Soufflé reads it.
    Facts,
    /// OWL as RDF/XML.
    Rdfxml,
    /// OWL/XML.
    Owlxml,
    /// OWL as Turtle.
    Turtle,
    /// OWL as N-Triples.
    Ntriples,
    /// OWL's functional syntax.
    Functional,
    /// OWL's Manchester syntax.
    Manchester,
    /// The OBO flat file format.
    Obo,
}

impl Syntax {
    /// The rule language or the kind of table that a file name's extension stands for.
    pub(crate) fn of_extension(extension: &str) -> Option<Self> {
        Some(match extension {
            "dl" => Self::Native,
            "dlgp" | "dlp" => Self::Dlgp,
            "lp" | "asp" | "clingo" => Self::Clingo,
            "rls" => Self::Nemo,
            "csv" => Self::Csv,
            "tsv" | "tab" => Self::Tsv,
            "facts" => Self::Facts,
            _ => return None,
        })
    }

    pub(crate) fn is_table(self) -> bool {
        matches!(self, Self::Csv | Self::Tsv | Self::Facts)
    }

    pub(crate) fn is_ontology(self) -> bool {
        use Syntax::*;
        matches!(self, Rdfxml | Owlxml | Turtle | Ntriples | Functional | Manchester | Obo)
    }
}
