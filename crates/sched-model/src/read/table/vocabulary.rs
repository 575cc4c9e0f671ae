//! The usual words for columns and for totals, in English and a few other languages.

use std::collections::{BTreeMap, HashSet};
use std::sync::LazyLock;

/// What the heading of a column says that it holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Heading {
    Job,
    Machine,
    /// Names or numbers of the rows, whatever those are.
    Label,
    Time,
    Source,
    Target,
    /// A number that describes a row, and is no time.
    Attribute,
    /// How many jobs a row stands for.
    Quantity,
    Remark,
}

const JOB: &str = "job task test testcase nodeid item good object order ticket operation activity \
    file sku product part workload instance problem chore paper edge auftrag aufgabe tâche tache \
    tarea trabajo tarefa lavoro compito taak zadanie задача задание 任务 作业 ジョブ タスク";
const MACHINE: &str = "machine worker node host server processor resource device agent person \
    people player heir runner shard employee reviewer solver algorithm gpu cpu maschine máquina \
    maquina macchina maszyna машина станок 机器 機械";
const LABEL: &str = "id name no nr num number index idx key label code # nom nombre nome naam";
const TIME: &str = "time duration runtime seconds secs minutes mins hours milliseconds cost value \
    size weight length utility elapsed effort pij ptime proctime zeit dauer wert durée duree temps \
    tiempo duración duracion tempo duração durata tijd duur czas время 时间 時間";
/// Words that may stand beside one of [`TIME`].
const OF_TIME: &str = "processing proc run running execution exec wall job task test estimated \
    expected est avg average mean median total in s sec ms us ns m min h hr hrs mm ss hh days";
const ATTRIBUTE: &str = "priority deadline due release date capacity speed \
    setup initial load min max jobs year rank";
const QUANTITY: &str = "count quantity qty copy copies amount repeat repetition multiplicity \
    frequency freq occurrence piece pcs anzahl menge stück stückzahl quantité cantidad quantidade \
    quantità aantal ilość количество 数量";
const SOURCE: &str = "source origin from src tail";
const TARGET: &str = "target destination to dst dest head";
const REMARK: &str = "note comment remark description category group type status";

fn singular(word: &str) -> &str {
    word.strip_suffix('s').filter(|singular| singular.len() > 2).unwrap_or(word)
}

/// Whether a word can give a heading its meaning. A header may have millions that cannot.
fn is_telling(word: &str) -> bool {
    static WORDS: LazyLock<HashSet<&str>> = LazyLock::new(|| {
        let lists =
            [JOB, MACHINE, LABEL, TIME, SOURCE, TARGET, ATTRIBUTE, QUANTITY, REMARK, "runs"];
        lists.iter().flat_map(|list| list.split(' ')).collect()
    });
    WORDS.contains(word) || WORDS.contains(singular(word))
}

fn has(list: &str, word: &str) -> bool {
    let singular = singular(word);
    list.split(' ').any(|entry| entry == word || entry == singular)
}

/// Whether a cell is a unit of time, such as `min` or `[s]`.
pub(super) fn is_unit(cell: &str) -> bool {
    const UNITS: &str = "s sec second ms millisecond min minute h hr hrs hour d day";
    has(UNITS, &cell.trim_matches(['(', ')', '[', ']', '.']).to_lowercase())
}

/// The words of a heading in lower case, whether it is `Job ID`, `job_id`, `jobId` or `jobid`.
pub(super) fn words(heading: &str) -> Vec<String> {
    let lower = heading.to_lowercase();
    let mut words = Vec::new();
    for word in lower.split(|c: char| !c.is_alphanumeric() && c != '#').filter(|w| !w.is_empty()) {
        let compound = ["id", "name", "time", "load", "jobs"].into_iter().find_map(|tail| {
            let head = word.strip_suffix(tail).filter(|_| !has(JOB, word))?;
            let lists = [JOB, MACHINE, OF_TIME, ATTRIBUTE];
            (head.len() > 2 && lists.iter().any(|list| has(list, head))).then_some([head, tail])
        });
        words
            .extend(compound.as_ref().map_or(&[word][..], |parts| parts).iter().map(|&w| w.into()));
    }
    words
}

impl Heading {
    pub fn of(heading: &str) -> Option<Self> {
        const LONGEST: usize = 48;
        if heading.len() > LONGEST || heading.starts_with('\'') {
            return None;
        }
        if heading.bytes().any(|byte| byte.is_ascii_digit()) {
            // pandas gives these headings to an index that was saved and read back.
            let index = heading.starts_with("Unnamed: 0") || heading == "level_0";
            return index.then_some(Self::Label);
        }
        let words = words(heading);
        if !words.iter().any(|word| is_telling(word)) {
            return None;
        }
        let made_of = |core, others: &[&str]| {
            words.iter().any(|word| has(core, word))
                && words.iter().all(|word| has(core, word) || others.iter().any(|o| has(o, word)))
        };
        // `number of jobs` counts them, where `job number` names one.
        let counts_jobs = matches!(&words[..], [first, .., last]
            if has("n num number no", first) && last.ends_with('s') && (has(JOB, last) || last == "runs"));
        [
            (counts_jobs, Self::Quantity),
            (made_of(TIME, &[OF_TIME]), Self::Time),
            (made_of(JOB, &[LABEL, "case"]), Self::Job),
            (made_of(SOURCE, &[MACHINE, LABEL]), Self::Source),
            (made_of(TARGET, &[MACHINE, LABEL]), Self::Target),
            (made_of(MACHINE, &[LABEL, "type assigned"]), Self::Machine),
            (made_of(QUANTITY, &[JOB, LABEL, "of n run"]), Self::Quantity),
            (made_of(LABEL, &["row"]), Self::Label),
            (made_of(ATTRIBUTE, &["time"]) && Summary::of(heading).is_none(), Self::Attribute),
            (made_of(REMARK, &[]), Self::Remark),
        ]
        .into_iter()
        .find_map(|(found, kind)| found.then_some(kind))
    }

    /// Whether no job or machine is likely to have this heading as its own name, as it might
    /// `test` or `gpu`.
    pub fn is_beyond_doubt(heading: &str) -> bool {
        let sure = |word: &String| has("job task machine auftrag item", word) || has(LABEL, word);
        Self::of(heading).is_some() && words(heading).iter().any(sure)
    }
}

/// A figure that a row or column may give for all the others.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Statistic {
    Sum,
    Mean,
    Least,
    Most,
    /// One that is not worked out here.
    Other,
}

/// What the name of a row or column says about its being a total.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Summary {
    pub statistic: Statistic,
    /// False for a name such as `Max`, which counts only if the figures bear it out.
    pub likely: bool,
}

/// The names of totals in lower case, with whether each is [`likely`](Summary::likely) to be one.
const SUMMARIES: [(&str, Statistic, bool); 6] = [
    (
        "total,totals,grand total,subtotal,sub-total,sum,σ,∑,summe,gesamt,gesamtsumme,\
         gesamtergebnis,insgesamt,somme,totale,totaal,suma,summa,soma,razem,celkem,toplam,итого,\
         всего,合计,总计,合計,総計,합계",
        Statistic::Sum,
        true,
    ),
    ("mean,average,avg,mittelwert,durchschnitt,moyenne,promedio", Statistic::Mean, true),
    ("median,std,stdev,stddev", Statistic::Other, true),
    ("min,minimum,best,fastest", Statistic::Least, false),
    ("max,maximum,worst,slowest", Statistic::Most, false),
    ("all,overall,result", Statistic::Sum, false),
];
/// No longer name is that of a total.
const LONGEST_SUMMARY: usize = 32;

struct Summaries {
    by_name: BTreeMap<&'static str, Summary>,
    /// For each first byte, a bit for each length that a name with it has.
    lengths: [u64; 256],
}

static KNOWN: LazyLock<Summaries> = LazyLock::new(|| {
    let mut known = Summaries { by_name: BTreeMap::new(), lengths: [0; _] };
    for (names, statistic, likely) in SUMMARIES {
        for name in names.split(',') {
            known.by_name.insert(name, Summary { statistic, likely });
            known.lengths[usize::from(name.as_bytes()[0])] |= 1 << name.len();
        }
    }
    known
});

impl Summary {
    /// Runs on every name of a table, so it turns most away at a glance.
    #[inline]
    pub fn of(name: &str) -> Option<Self> {
        name.bytes().next_back().filter(|last| !last.is_ascii_digit())?;
        (name.len() <= LONGEST_SUMMARY).then(|| Self::of_short(name))?
    }

    fn of_short(name: &str) -> Option<Self> {
        let is_one_word = name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'-');
        let first = name.as_bytes()[0].to_ascii_lowercase();
        if is_one_word && KNOWN.lengths[usize::from(first)] >> name.len() & 1 == 0
            || name.bytes().any(|byte| byte.is_ascii_digit() || b"'_/".contains(&byte))
        {
            return None;
        }
        let lower = name.to_lowercase();
        let lower = lower.trim_matches([':', '.', '*', ' ']);
        KNOWN.by_name.get(lower).copied().or_else(|| {
            let has_sum = lower.split(' ').any(|word| word == "total" || word == "sum");
            has_sum.then_some(Self { statistic: Statistic::Sum, likely: false })
        })
    }
}

/// Whether two names are of one series, as `j9` and `j10` are, or `oven A` and `oven B`.
pub(super) fn are_siblings(name: &str, other: &str) -> bool {
    fn stem(name: &str) -> Option<&str> {
        let before_letter = name.strip_suffix(|c: char| c.is_ascii_alphabetic());
        let before_letter = before_letter.filter(|rest| !rest.ends_with(char::is_alphanumeric));
        let before_number = name.trim_end_matches(|c: char| c.is_ascii_digit());
        before_letter.or((before_number.len() < name.len()).then_some(before_number))
    }
    stem(name).is_some() && stem(name) == stem(other)
}
