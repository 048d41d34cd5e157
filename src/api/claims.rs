//! Reads a list of explanations in JSON Lines, and finds its statements in a knowledge base.

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use crate::kb::Query;
use crate::load::add_goal;
use crate::read::Source;
use crate::{
    Advice, Diagnostic, KnowledgeBase, Over, Result, Statement, StatementId, StatementKind,
};

/// A statement as results give it.
#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct StatementRecord {
    pub kind: String,
    pub label: Option<String>,
    pub text: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    axiom: Option<String>,
    pub file: String,
    pub line: usize,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub necessary: Option<bool>,
    /// Marks a statement that is listed only because a proof uses it.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    background: bool,
}

impl StatementRecord {
    pub fn new(statement: Statement, over: Over) -> Self {
        Self {
            kind: if statement.kind() == StatementKind::Fact { "fact" } else { "rule" }.into(),
            label: statement.label().map(String::from),
            text: statement.text().into(),
            axiom: statement.axiom(),
            file: statement.file().into(),
            line: statement.line(),
            necessary: None,
            background: !statement.is_group(over),
        }
    }

    /// An axiom goes by its IRIs, which unlike its labels are sure to be distinct.
    fn key(&self) -> &str {
        self.axiom.as_deref().unwrap_or(&self.text)
    }
}

/// What one line of a result says.
#[derive(Deserialize)]
pub(super) struct Line {
    pub goal: String,
    pub entailed: Option<bool>,
    #[serde(default)]
    pub complete: bool,
    /// Whether it stands for a sweep that found no goal.
    #[serde(default)]
    pub sweep: bool,
    over: Option<String>,
    pub explanations: Vec<Vec<usize>>,
    pub statements: Vec<StatementRecord>,
}

pub(super) struct Claim {
    pub line: Line,
    pub query: Query,
    pub over: Over,
    /// For each of the line's statements, the one of the knowledge base, if it has it.
    pub ids: Vec<Option<StatementId>>,
}

/// `over` is for the lines that do not say what their sets are made of.
pub(super) fn read(
    kb: &mut KnowledgeBase,
    source: &Source,
    over: Over,
) -> Result<Vec<Claim>, Diagnostic> {
    let mut claims = Vec::new();
    for text in source.text.lines().filter(|line| !line.trim().is_empty()) {
        let malformed = |why: &str| {
            let error = Diagnostic::new(format!("this is not a result of explain: {why}"));
            source.point(text, error.with_advice(Advice::GiveExplanations))
        };
        let line: Line = serde_json::from_str(text).map_err(|error| {
            malformed(error.to_string().split(" at line").next().unwrap_or_default())
        })?;
        if line.explanations.iter().flatten().any(|&index| index >= line.statements.len()) {
            return Err(malformed("a set has an index past the end of `statements`"));
        }
        let over = match line.over.as_deref() {
            None => over,
            Some("both") => Over::Both,
            Some("facts") => Over::Facts,
            Some("rules") => Over::Rules,
            Some(_) => return Err(malformed("`over` is unknown")),
        };
        let written = Source::from_text(&source.name, &line.goal);
        // A query of the files can mean more than its text says: in DLGP, no Skolem term answers it.
        let query = match kb.queries.iter().find(|query| query.text == line.goal).cloned() {
            Some(query) => query,
            None if line.sweep => {
                Query { text: line.goal.clone(), pattern: None, variables: 0, certain: false }
            }
            None => add_goal(kb, &written, &written.text)
                .map_err(|error| malformed(&format!("in its goal, {}", error.message())))?,
        };
        claims.push(Claim { line, query, over, ids: Vec::new() });
    }
    if claims.is_empty() {
        let error = Diagnostic::new(format!("{} holds no results", source.name));
        return Err(error.with_advice(Advice::GiveExplanations));
    }
    identify(kb, &mut claims);
    Ok(claims)
}

/// Takes for each record the statement with its text that agrees best on label, line and file. A
/// result thus stays checkable after its files are moved or lines are added to them.
fn identify(kb: &KnowledgeBase, claims: &mut [Claim]) {
    let records = claims.iter().flat_map(|claim| &claim.line.statements);
    let mut by_text: FxHashMap<_, _> =
        records.map(|it| (it.key().to_owned(), Vec::new())).collect();
    for statement in kb.statements().map(|id| kb.statement(id)) {
        let key = statement.axiom().map_or_else(|| statement.text(), Into::into);
        by_text.get_mut(&*key).into_iter().for_each(|same| same.push(statement));
    }
    for Claim { line, over, ids, .. } in claims {
        ids.extend(line.statements.iter().map(|record| {
            let differences = |it: &&Statement| {
                (
                    it.label() != record.label.as_deref(),
                    it.line() != record.line,
                    it.file() != record.file,
                )
            };
            let candidates = by_text[record.key()].iter().filter(|it| it.is_group(*over));
            candidates.min_by_key(differences).map(Statement::id)
        }));
    }
}
