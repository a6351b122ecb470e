//! Finds the word that a misspelt one was meant to be.

/// Longer words are not compared, which bounds the work for each candidate.
const MAX_LENGTH: usize = 40;

/// The first of the candidates that are fewest slips away from `word`, if that is few enough.
pub fn nearest<'word>(
    word: &[u8],
    candidates: impl IntoIterator<Item = &'word [u8]>,
) -> Option<&'word [u8]> {
    let allowed = (word.len() / 3).min(2);
    let comparable = candidates.into_iter().filter(|&candidate| {
        candidate != word
            && (2..=MAX_LENGTH).contains(&candidate.len())
            && candidate.len().abs_diff(word.len()) <= allowed
    });
    let measured = comparable.map(|candidate| (slips(word, candidate), candidate));
    let (count, candidate) = measured.min_by_key(|&(count, _)| count)?;
    (count <= allowed).then_some(candidate)
}

/// How many letters must be added, dropped, changed or swapped with the next to turn `word` into
/// `candidate`, whatever their case.
fn slips(word: &[u8], candidate: &[u8]) -> usize {
    let same = |i: usize, j: usize| word[i - 1].eq_ignore_ascii_case(&candidate[j - 1]);
    let mut above: [usize; MAX_LENGTH + 1] = std::array::from_fn(|j| j);
    let mut two_above = above;
    for i in 1..=word.len() {
        let mut row = [i; MAX_LENGTH + 1];
        for j in 1..=candidate.len() {
            let changed = above[j - 1] + usize::from(!same(i, j));
            row[j] = changed.min(above[j] + 1).min(row[j - 1] + 1);
            if i > 1 && j > 1 && same(i, j - 1) && same(i - 1, j) {
                row[j] = row[j].min(two_above[j - 2] + 1);
            }
        }
        (two_above, above) = (above, row);
    }
    above[candidate.len()]
}
