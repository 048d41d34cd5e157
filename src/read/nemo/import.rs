//! `@import`: its attributes, and cells as Nemo reads them.

use super::literal::{any, double};
use super::rdf::{self, RdfFormat};
use super::term::Parser;

use crate::kb::print::continues_name;
use crate::kb::{Constant, Kind, KnowledgeBase};

use crate::read::shared::engine::{Engines, open_facts, separator};
use crate::read::shared::syntax::Term;
use crate::read::shared::{Read, Source, fault, stem_and_extension, unsupported};
use crate::read::table::{Engine, Import, Misfit};

const HINT: &str = "an import reads `@import edge :- csv{resource=\"edges.csv\"} .`";

/// `@import` or `@export`.
pub(super) struct Transfer<'a> {
    pub predicate: Constant<'a>,
    pub mention: &'a str,
    format: &'a str,
    attributes: Vec<Attribute<'a>>,
}

struct Attribute<'a> {
    key: &'a str,
    /// One, or those of a tuple.
    values: Vec<Constant<'a>>,
    source: &'a str,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Column {
    Any,
    String,
    Integer,
    Double,
    Skip,
}

/// What an import's attributes come to.
struct Plan {
    file: String,
    table: Import<'static>,
    columns: Vec<Column>,
    rdf: Option<RdfFormat>,
    base: Option<String>,
}

impl<'a> Parser<'a, '_> {
    /// What follows the keyword, up to the full stop.
    pub fn transfer(&mut self) -> Read<'a, Transfer<'a>> {
        let start = self.cursor.ahead();
        let predicate = self.required_name("a predicate", HINT)?;
        let mention = self.cursor.since(start);
        self.cursor.require(":-", HINT)?;
        let (format, mut attributes) = (self.cursor.take_while(continues_name), Vec::new());
        self.cursor.require("{", HINT)?;
        // `@base` does not apply to words such as `any`.
        let base = self.names.base.take();
        while self.cursor.has_item(attributes.len(), "}")? && !self.cursor.eat("}") {
            let start = self.cursor.ahead();
            let key = self.cursor.take_while(continues_name);
            self.cursor.require("=", HINT)?;
            let terms = if self.cursor.eat("(") { self.arguments(1)? } else { vec![self.term(0)?] };
            let source = self.cursor.since(start);
            let Some(values) = terms.iter().map(joined).collect() else {
                let hint = "write it as a constant, a parameter or a format string";
                return Err(unsupported(source, "a computed attribute", hint));
            };
            attributes.push(Attribute { key, values, source });
        }
        self.names.base = base;
        if self.cursor.sees(",") {
            let construct = "a condition on an import or export";
            let hint = "use `@parameter`";
            return Err(unsupported(self.cursor.take(1), construct, hint));
        }
        Ok(Transfer { predicate, mention, format, attributes })
    }
}

/// The value of a constant, or of a format string over constants.
fn joined<'a>(term: &Term<'a>) -> Option<Constant<'a>> {
    use crate::kb::Function::{Concat, ToString};
    match term {
        Term::Constant(constant) => Some(constant.clone()),
        Term::Call(Concat | ToString, args) => {
            let text: Option<String> = args.iter().map(|arg| Some(joined(arg)?.text)).collect();
            Some(Constant::new(Kind::Quoted, text?))
        }
        _ => None,
    }
}

impl<'a> Transfer<'a> {
    /// Carries out an `@import` of `program`.
    pub fn read(
        &self,
        kb: &mut KnowledgeBase,
        engines: &Engines,
        program: &Source,
        background: bool,
    ) -> Read<'a, ()> {
        let Plan { file, mut table, columns, rdf, base } = self.plan()?;
        let (path, name) = (engines.fact_path(program, &file), &self.predicate);
        let rows = open_facts(kb, &name.text, &path, program, self.mention)?;
        if let Some(format) = rdf {
            return Ok(rdf::read(kb, &rows, format, base.as_deref(), &table, name, background)?);
        }
        table.width =
            table.width.or(kb.predicates.named(name).next().map(|used| kb.predicates.arity(used)));
        Ok(table.read(kb, &rows, name, background, |values, position, cell| {
            Ok(values.intern(&columns.get(position).unwrap_or(&Column::Any).read(cell)?))
        })?)
    }

    fn plan(&self) -> Read<'a, Plan> {
        let table = Import::new(Engine::Nemo, if self.format == "tsv" { b'\t' } else { b',' });
        let file = format!("{}.{}", self.predicate.text, self.format);
        let mut plan = Plan { file, table, columns: Vec::new(), rdf: None, base: None };
        for Attribute { key, values, source } in &self.attributes {
            let wrong = |hint| fault(source, format!("`{key}` cannot have this value"), hint);
            match (*key, values.first().map_or("", |value| &value.text)) {
                ("resource", name) if name.is_empty() || name.contains("://") => {
                    let hint = "save it to a file, and name that";
                    return Err(unsupported(source, "a resource that is no local file", hint));
                }
                ("resource", name) => plan.file = name.to_owned(),
                ("format", _) => {
                    let columns = values.iter().map(|value| Column::named(&value.text));
                    let hint = "a column is any, string, int, double, float or skip";
                    plan.columns = columns.collect::<Option<_>>().ok_or_else(|| wrong(hint))?;
                }
                ("delimiter", written) => plan.table.separator = separator(written, source)?,
                // Nemo stops when it has read that many rows, and it looks only after reading one.
                ("limit", "0") => plan.table.limit = usize::MAX,
                ("limit", count) => {
                    plan.table.limit = count.parse().map_err(|_| wrong("it is a number of rows"))?
                }
                ("ignore_headers", "true") => plan.table.has_header = true,
                ("quoting", "false") => plan.table.has_quotes = false,
                ("ignore_headers", "false") | ("quoting", "true") | ("compression", _) => {}
                ("ignore_headers" | "quoting", _) => return Err(wrong("it is true or false")),
                ("base", iri) => plan.base = Some(iri.to_owned()),
                _ => {
                    let hint = "the attributes are resource, format, delimiter, quoting, compression, limit, ignore_headers and base";
                    return Err(unsupported(source, &format!("the attribute `{key}`"), hint));
                }
            }
        }
        if !matches!(self.format, "csv" | "tsv" | "dsv") {
            let name =
                if self.format == "rdf" { &stem_and_extension(&plan.file).1 } else { self.format };
            let hint =
                "the formats are csv, tsv, dsv, rdf, ntriples, nquads, turtle, trig and rdfxml";
            let unknown = || unsupported(self.format, &format!("the format `{name}`"), hint);
            plan.rdf = Some(RdfFormat::named(name).ok_or_else(unknown)?);
            if plan.columns.iter().any(|column| !matches!(column, Column::Any | Column::Skip)) {
                let construct = "a column type other than `any` or `skip` for RDF";
                let hint = "test the type in a rule";
                return Err(unsupported(self.format, construct, hint));
            }
        }
        if !plan.columns.is_empty() {
            plan.table.width = Some(plan.columns.len());
            let kept = (0..plan.columns.len()).filter(|&i| plan.columns[i] != Column::Skip);
            plan.table.picked = Some(kept.collect());
            plan.columns.retain(|column| *column != Column::Skip);
        }
        Ok(plan)
    }
}

impl Column {
    fn named(name: &str) -> Option<Self> {
        Some(match name {
            "any" => Self::Any,
            "string" => Self::String,
            "int" => Self::Integer,
            "double" | "float" => Self::Double,
            "skip" => Self::Skip,
            _ => return None,
        })
    }

    fn read(self, cell: &str) -> Result<Constant<'_>, Misfit> {
        match self {
            Self::Any | Self::Skip => Ok(any(cell.trim())),
            Self::String => Ok(Constant::new(Kind::Quoted, cell)),
            Self::Integer => {
                Constant::number(cell).filter(|_| !cell.contains('.')).ok_or(Misfit("an integer"))
            }
            Self::Double => double(cell).ok_or(Misfit("a number")),
        }
    }
}
