#!/bin/sh
# Runs a study whose names are full of LaTeX's special characters, compiles its report with pdflatex,
# alone and inside a paper, and checks that the names come out as they went in.
#
# Usage: scripts/test-latex.sh [TBS]    (default: build tbs with cargo)
# Needs, on Debian: texlive-latex-base texlive-latex-recommended texlive-fonts-recommended
#   poppler-utils python3
set -eu

if [ $# -gt 0 ]; then
    program=$(realpath "$(command -v "$1")")
    tbs() { "$program" "$@"; }
else
    manifest=$(realpath "$(dirname "$0")/../Cargo.toml")
    tbs() { cargo run --quiet --manifest-path "$manifest" -- "$@"; }
fi

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

fail() {
    printf 'test-latex: %s\n' "$*" >&2
    exit 1
}

# Compiles NAME.tex, and leaves its text without spaces in NAME.txt.
compile() {
    if ! pdflatex -no-shell-escape -interaction=nonstopmode -halt-on-error "$1.tex" >"$1.out" 2>&1; then
        tail -n 30 "$1.out" >&2
        fail "$1.tex does not compile"
    fi
    if grep -E '^Overfull|Float too large|Missing character' "$1.log" >&2; then
        fail "$1.pdf lacks part of its content"
    fi
    pdftotext -raw "$1.pdf" - | tr -d ' \n' >"$1.txt"
}

# LaTeX's default font draws an underscore as a rule, which pdftotext does not read.
shows() {
    tr -d _ <"$1.txt" | grep -qF -- "$2" || fail "$1.pdf does not show $2"
}

cat >names.jsonl <<'JSON'
{"name": "a_b%c&d#e$f{g}h\\i", "capacity": 2, "batch_time": 10, "return_time": 0, "jobs": [{"transport": 0}, {"transport": 1}], "meta": {"family": "x_%&#${}\\y"}}
{"name": "[~^<|>\"é--λ炉\n\\end{document}", "capacity": 1, "batch_time": 1, "return_time": 0, "jobs": [{"transport": 1}], "meta": {"family": "*}"}}
{"name": "\\end{document}", "capacity": 1, "batch_time": 2, "return_time": 0, "jobs": [{"transport": 1}], "meta": {"family": "short enough to stay whole"}}
JSON
# Everything but ASCII that the report takes pdflatex to know, and Latin letters that it does not.
python3 - >>names.jsonl <<'PYTHON'
import json
spans = [(0xA0, 0x24F), (0x391, 0x3C9), (0x1E9E, 0x1E9E), (0x2009, 0x2044), (0x20A4, 0x20B1),
         (0x2103, 0x2126), (0x2190, 0x2193), (0x2208, 0x2265)]
letters = [chr(code) for first, last in spans for code in range(first, last + 1)]
letters += ["e" + chr(mark) for mark in range(0x300, 0x329)]
for name in ["850°C µm²"] + ["".join(letters[at : at + 6]) for at in range(0, len(letters), 6)]:
    jobs = [{"transport": 1}]
    print(json.dumps({"name": name, "capacity": 1, "batch_time": 1, "return_time": 0,
                      "jobs": jobs, "meta": {"family": name}}))
PYTHON
# Enough groups for tables of several pages, with both extensions of the model.
tbs generate --family uniform --jobs 3,4 --capacity 2,3 --load 0.5,1,2 --vehicles 1,2 \
    --batch-cost 0,50 --count 5 >groups.jsonl

tbs study names.jsonl groups.jsonl --out 'study_%&#$' --line-at-two --lower-bound lemma2 \
    --heuristic 'own_one=false # _%&${}\' >/dev/null 2>&1
mv 'study_%&#$' study
cp -R study 'copy_%&#$'
tbs report study 'copy_%&#$' --out study >/dev/null
cd study

compile summary
shows summary 'ab%c&d#e$f{g}h\i'
shows summary 'x%&#${}\y'
shows summary '\end{document}'
shows summary "'ownone=false"
if grep -F 'U+00' summary.tex; then
    fail "a character of Latin-1 is shown by its code point"
fi
compile comparison
shows comparison 'copy%&#$'

{
    printf '%s\n' '\documentclass[12pt]{article}' '\usepackage{booktabs,graphicx}' \
        '\input{macros.tex}' '\begin{document}' 'Worst: \tbsWorstInstance{} of \tbsInstances.'
    sed -n 's/^\\newcommand{\([^}]*\)}.*/\1\\par/p' macros.tex
    printf '%s\n' 'By name: \tbsHeuristic{own_one}{Basis}, \tbsBound{lemma2}{Name}.' \
        '\input{summary.tex}'
    for figure in figures/*.pdf; do
        printf '\\noindent\\includegraphics[width=\\linewidth]{%s}\\par\n' "$figure"
    done
    printf '%s\n' 'The paper goes on.' '\end{document}'
} >paper.tex
compile paper
shows paper "of$(cat ../names.jsonl ../groups.jsonl | wc -l)."
shows paper 'ab%c&d#e$f{g}h\i'
shows paper 'instancesproved'
shows paper 'Byname:singlerun,Lemma2.'
shows paper 'Thepapergoeson.'

# Every table of two studies in one paper of two columns, and in one of a narrow column.
tbs report . --out ../second --latex-prefix second --group-by n >/dev/null 2>&1
for options in twocolumn onecolumn; do
    {
        printf '%s\n' "\\documentclass[$options]{article}" '\usepackage[T1]{fontenc}' \
            '\usepackage{booktabs,times}' '\input{macros}\input{../second/macros}' '\begin{document}'
        printf '\\input{%s}\n' tables/[!c]*.tex ../second/tables/*.tex
        printf '%s\n' '\end{document}'
    } >"$options.tex"
    compile "$options"
    [ -z "$(grep -o 'newlabel{[^}]*}' "$options.aux" | sort | uniq -d)" ] || fail "labels collide"
done

echo "test-latex: the report compiles alone and inside a paper"
