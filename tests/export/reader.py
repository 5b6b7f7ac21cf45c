"""Reads printed formulas as a physicist would, and evaluates them. It shares no code with symred.

Text and LaTeX are both turned into one plain syntax, which a recursive descent parser evaluates.
The rules of reading are the usual ones. Factors side by side are multiplied. A sum sign, or a
function without brackets, acts on all the rest of its term. A slash followed by several factors
side by side could be read in two ways, so it is an error.
"""

import cmath
import itertools
import math
import re

import numpy as np
from scipy.linalg import expm


def mean_exp(*x):
    """The mean of exp(i Σ t x) over the simplex, as a divided difference of the exponential."""
    matrix = np.diag(1j * np.array([0, *x])) + np.eye(len(x) + 1, k=1)
    return math.factorial(len(x)) * expm(matrix)[0, -1]


FUNCTIONS = {name: getattr(cmath, name) for name in ("sin", "cos", "exp", "sqrt", "atan", "log")}
FUNCTIONS |= {"re": lambda z: z.real, "im": lambda z: z.imag, "conj": lambda z: z.conjugate()}
FUNCTIONS |= {"meancos": lambda *x: mean_exp(*x).real, "meansin": lambda *x: mean_exp(*x).imag}
SPELLINGS = {"Re": "re", "Im": "im", "arctan": "atan", "ln": "log", "bar": "conj"}
SPELLINGS |= {"overline": "conj", "i": "I"}
GREEK = (
    "φ phi θ theta ψ psi ε epsilon α alpha β beta τ tau ω omega ρ rho Θ Theta η eta δ delta μ mu"
)
GREEK = dict(zip(GREEK.split()[::2], GREEK.split()[1::2], strict=True))
RAISED = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹", "0123456789")
CLOSING = {"(": ")", "[": "]", "{": "}"}
TOKEN = re.compile(r"SUM<<.*?>>|\d+\.?\d*(?:e[-+]\d+)?|[A-Za-z]\w*|\S")


def from_text(text):
    """The plain syntax of a formula for the terminal."""
    text = re.sub(r"Σ_\{((?:[^{}]|\{.*?\})*)\}", r" SUM<<\1>> ", " ".join(text.split()))
    text = re.sub("[⁰¹²³⁴⁵⁶⁷⁸⁹]+", lambda m: "^" + m[0].translate(RAISED), text)
    return re.sub("|".join(GREEK), lambda m: " " + GREEK[m[0]], text).replace("**", "^")


def from_latex(tex):
    """The plain syntax of LaTeX."""
    for pattern, plain in [
        (r"\\(notag|q?quad|[bB]igg?[lr]|\\|,)|&|\{\}", " "),
        (r"\\(?:mathrm|mathit|operatorname)\{(\w+)\}", r" \1"),
        (r"\\langle\\(cos|sin)\\rangle", r" mean\1"),
        (r"\\rho\^\{([a-z]+)\}_\{([a-z]+)\}", r" rho_\1_\2"),
        (r"\\var(?=phi|epsilon)", " "),
        (r"\\dots", "..."),
        (r"\\text\{([a-z ]+)\}", r" \1"),
        (r"\\ne ", "≠"),
        (r"\\in(?![a-z])", " in "),
        (r"\\sum_(\{((?:[^{}]|\{[^{}]*\})*)\}|\w)", lambda m: f" SUM<<{m[2] or m[1]}>> "),
        (r"\\bar\{(\\?\w+)\}(_\{[\w,]+\})?", r" bar(\1\2)"),
        (r"_\{([\w, \\]+)\}", lambda m: "_" + re.sub(r"[ \\]", "", m[1]).replace(",", "_") + " "),
        (r"\\(times|cdot)", " * "),
        (r"\\t?frac", " frac"),
        (r"\^\{\*\}", "†"),
        (r"\\", " "),
    ]:
        tex = re.sub(pattern, plain, tex)
    return " ".join(tex.split())


class Page:
    """Equations and definitions, by their left sides, and values for all other names."""

    def __init__(self, pairs, values, nodes=()):
        self.right = {left.strip(): right.strip().rstrip(",.") for left, right in pairs}
        self.values, self.nodes = {"I": 1j, "pi": math.pi} | values, nodes

    def __getitem__(self, left):
        return self.evaluate(self.right[left])

    def evaluate(self, text, **indices):
        """The value of a formula, for these values of its free indices."""
        parser = Parser(self, text)
        formula = parser.sum()
        assert not parser.tokens, (text, parser.tokens[::-1])
        return formula(indices)

    def lookup(self, word, bound):
        stem, *indices = word.split("_")
        # `c_jk` has two indices, and `rho_jj_kl` two groups of them.
        groups = [[bound[j] for j in part] if {*part} <= {*bound} else [part] for part in indices]
        name = "_".join([stem, *itertools.chain(*groups)])
        if name in self.values:
            assert name not in self.right, f"{name} has two meanings"
            return self.values[name]
        if name in self.right:
            self.values[name] = self.evaluate(self.right.pop(name))
            return self.values[name]
        *head, m, k = ["", *name.split("_")] if indices[1:] else ["", "", ""]
        if (general := "_".join([*head[1:], "m", "k"])) in self.right:
            return self.evaluate(self.right[general], m=m, k=k)
        return math.e if name == "e" else self.values[stem](*groups)

    def members(self, text):
        """Each binding of the indices under a sum."""
        letters, *rest = re.split("=| in ", text)
        indices = re.findall("[a-z]", letters)
        if not rest:
            tuples = itertools.product(self.nodes, repeat=len(indices))
        else:
            name = re.sub(r"[\s{}]", "", rest[0]).replace(",", "_")
            listed = re.sub(r"[\s{}]", "", self.right.get(name, rest[0]))
            while run := re.search(r"(\d+),\.\.\.,(\d+)", listed):
                every = ",".join(map(str, range(int(run[1]), int(run[2]) + 1)))
                listed = listed[: run.start()] + every + listed[run.end() :]
            if rule := re.fullmatch(r"\((.*)\):distinctin(.*)", listed):
                return distinct_tuples(rule[1].split(","), rule[2].split(","), indices)
            tuples = [each.split(",") for each in re.findall(r"\((.*?)\)", listed)]
            choose = itertools.combinations if "<" in letters else itertools.permutations
            tuples = tuples or choose(listed.split(","), len(indices))
        return [dict(zip(indices, each, strict=True)) for each in tuples]


def distinct_tuples(letters, entries, indices):
    """The bindings for a set whose entries are nodes, and inequalities such as `l<m`."""
    chains = [entry.split("<") for entry in entries if "<" in entry]
    nodes = [entry for entry in entries if "<" not in entry]
    found = []
    for each in itertools.permutations(nodes, len(letters)):
        at = dict(zip(letters, map(int, each), strict=True))
        if all(at[a] < at[b] for chain in chains for a, b in itertools.pairwise(chain)):
            found.append(dict(zip(indices, each, strict=True)))
    return found


class Parser:
    """Turns text into a function of the indices that are bound."""

    def __init__(self, page, text):
        self.page = page
        self.tokens = [SPELLINGS.get(token, token) for token in TOKEN.findall(text)][::-1]

    def next_is(self, *tokens):
        return self.tokens.pop() if self.tokens and self.tokens[-1] in tokens else None

    def sum(self):
        terms, sign = [], self.next_is("+", "-") or "+"
        while sign:
            terms.append((-1 if sign == "-" else 1, self.term()))
            sign = self.next_is("+", "-")
        return lambda bound: sum(sign * term(bound) for sign, term in terms)

    def term(self):
        factors = [(self.power(), 1)]
        while self.tokens and self.tokens[-1] not in "+-)]},":
            joint = self.next_is("*", "/")
            assert joint or factors[-1][1] > 0, "a/b c can be read in two ways"
            factors.append((self.power(), -1 if joint == "/" else 1))
        return lambda bound: math.prod(factor(bound) ** n for factor, n in factors)

    def power(self):
        if self.next_is("-"):
            negated = self.power()
            return lambda bound: -negated(bound)
        base = self.atom()
        if self.next_is("†"):
            return lambda bound: base(bound).conjugate()
        if self.next_is("^"):
            exponent = self.power()
            return lambda bound: base(bound) ** exponent(bound)
        return base

    def arguments(self):
        closing, found = CLOSING[self.tokens.pop()], [self.sum()]
        while self.next_is(","):
            found.append(self.sum())
        assert self.tokens.pop() == closing
        return found

    def atom(self):
        if self.tokens[-1] in CLOSING:
            [inner] = self.arguments()
            return inner
        token = self.tokens.pop()
        if token[0].isdigit():
            return lambda _: float(token)
        if token.startswith("SUM<<"):
            members, summand = self.page.members(token[5:-2]), self.term()
            return lambda bound: sum(summand(bound | member) for member in members)
        if token == "frac":
            above, below = self.atom(), self.atom()
            return lambda bound: above(bound) / below(bound)
        if token == "O":
            self.arguments()
            return lambda _: 0
        if token in FUNCTIONS:
            power = self.atom() if self.next_is("^") else lambda _: 1
            parts = self.arguments() if self.tokens[-1] in CLOSING else [self.term()]
            return lambda bound: FUNCTIONS[token](*(p(bound) for p in parts)) ** power(bound)
        assert token[0].isalpha(), token
        return lambda bound: self.page.lookup(token, bound)


def latex_pairs(tex):
    """The two sides of each equation in the displays, in plain syntax."""
    rows = " \\\\ ".join(re.findall(r"\\begin\{align\}(.*?)\\end\{align\}", tex, re.S))
    rows = re.sub(r"\\label\{.*?\}", "", rows)
    for equation in re.split(r"(?<!\\notag) +\\\\", " ".join(rows.split())):
        if equation.strip():
            yield from_latex(equation).split("=", 1)


def text_pairs(text):
    """The two sides of each equation and definition for the terminal, in plain syntax."""
    heads = r"^(?:  \S+|d\S+/dt|φ_\w+|\|A_\w+\||(?:Re|Im) Z_\w+) =(?=\s)"
    for match in re.finditer(rf"({heads}.*(?:\n(?:   |  [-+] ).*)*)", text, re.M):
        yield from_text(match[1]).split("=", 1)


def json_formula(value, values):
    """The value of a formula of a JSON file, which is a Python expression."""
    return eval(str(value), {"I": 1j, "pi": math.pi} | FUNCTIONS | values)
