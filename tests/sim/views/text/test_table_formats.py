from markdown_it import MarkdownIt

from sim.views.text.listings import Listing
from sim.views.text.table_formats import as_latex, as_markdown

NAMES = ["a|b", "*x* _y_ by_holdings", "<b>&amp;", "[a](b) `c` $d$", "back\\", "two\nlines"]


def test_a_markdown_reader_gets_the_cells_back_as_text():
    listing = Listing("T", ("name", "gain"), [(name, "≥ 1.0 ± 0.5") for name in NAMES])
    tokens = MarkdownIt("commonmark").enable("table").parse(as_markdown(listing))
    cells = [token.children for token in tokens if token.type == "inline"][3::2]
    assert [[(part.type, part.content) for part in cell] for cell in cells] == [
        [("text", name.replace("\n", " "))] for name in NAMES
    ]


def test_latex_spells_out_every_sign_that_it_would_obey():
    rows = [("[a]--b\n\\input{x}", "-3.9 ± 1.8"), ("  $1 & #2 ~^<", "≥ 5% (-1 to 9)")]
    listing = Listing("50%", ("by_price", "change"), rows, note="A_b.", meanings={"change": "Up."})
    assert as_latex(listing).splitlines() == [
        r"\begin{table}",
        r"  \centering",
        r"  \caption{50\%}",
        r"  \begin{tabular}{lr}",
        r"    \toprule",
        r"    by\_price & change \\",
        r"    \midrule",
        r"    {[}a{]}-{}-b \textbackslash{}input\{x\} & $-$3.9 $\pm$ 1.8 \\",
        r"    \quad \$1 \& \#2 \textasciitilde{}\textasciicircum{}\textless{} & "
        r"$\geq$ 5\% ($-$1 to 9) \\",
        r"    \bottomrule",
        r"  \end{tabular}",
        r"  \par\smallskip",
        r"  \parbox{\linewidth}{\footnotesize \emph{change}: Up. A\_b.}",
        r"\end{table}",
    ]
