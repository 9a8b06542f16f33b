"""What the tests of formats with one picture in each file share."""
import csv
import hashlib


def readings_of(tools, files, *flags):
    """For each file: its verdict, the codes of its findings but for notes, and its pixels."""
    _, answers = tools.answers("rle-convert", list(files), "--to", "rgba", *flags)
    return [(report["verdict"], {f["code"] for f in report["findings"] if f["severity"] != "note"},
             b"".join(outputs.values())) for report, outputs in answers]


def assert_valid_with_digests(tools, shared_dir, format, samples):
    with open(shared_dir / f"samples/{format}.expected.tsv", newline="") as table:
        expected = {row["file"]: (format, "valid", int(row["pixels"]), row["sha256"])
                    for row in csv.DictReader(table, delimiter="\t")}
    _, answers = tools.answers("rle-convert", samples.values(), "--to", "rgba")
    assert expected == {
        name: (report["format"], report["verdict"], report["total_pixels"],
               hashlib.sha256(b"".join(outputs.values())).hexdigest())
        for name, (report, outputs) in zip(samples, answers)}


def assert_prefixes_are_invalid(tools, name, data, sizes):
    """To keep this short, only a small file is cut at each of the sizes."""
    if len(sizes) > 2000:
        sizes = [*sizes[::len(sizes) // 40], *sizes[-20:]]
    requests = b"".join(b"%d\n%s" % (size, data[:size]) for size in sizes)
    answers = tools.validate("--framed", input=requests).stdout
    assert answers.count(b'"verdict":"invalid"') == len(sizes) > 0, name
