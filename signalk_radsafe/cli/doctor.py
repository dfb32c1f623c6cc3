import asyncio
from argparse import ArgumentParser, Namespace
from collections import Counter

from signalk_radsafe.cli.arguments import add_config, add_state_dir, state_folder, use_the_service_environment
from signalk_radsafe.cli.terminal import console, verdict
from signalk_radsafe.config.load import load
from signalk_radsafe.setup.doctor.links import examine


def add_arguments(parser: ArgumentParser) -> None:
    add_config(parser)
    add_state_dir(parser)
    parser.add_argument(
        "--wait", metavar="SECONDS", type=int, default=5, help="how long to listen for sensors (default: 5)"
    )


def run(arguments: Namespace) -> int:
    use_the_service_environment(arguments.config)
    config, out = load(arguments.config), console()
    out.print(f"Listening to the boat for {arguments.wait} s.")
    findings = asyncio.run(examine(config, state_folder(arguments), arguments.wait))
    for finding in findings:
        verdict(out, finding)
    verdicts = Counter(finding.verdict for finding in findings)
    if verdicts.keys() == {"PASS"}:
        out.print("All is well. Now prove what each input means, and the displays: radsafe commission")
    else:
        out.print(f"Failures: {verdicts['FAIL']}. Warnings: {verdicts['WARN']}.")
    return 1 if verdicts["FAIL"] else 0
