"""Many clients at once against a server of its own: python benchmarks/load.py

Each client sends one request after another, of a kind drawn at random. Some are bad, and some
clients walk away. Every answer is checked against the request that it belongs to.
"""

import argparse
import json
import random
import subprocess
import sys
import tempfile
import threading
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path
from statistics import median

import httpx
import psutil
from vroom_problems import drawn_problem, judged

import fvrptw_fast as fv

PATIENCE = 120  # seconds, after which a request counts as lost
BUSY = 429


class Client:
    """Each of its `KINDS` sends one request, and fails an assertion if the answer is wrong."""

    KINDS = (
        "vroom",
        "vroom",
        "solve",
        "job",
        "check",
        "bad_json",
        "bad_value",
        "too_large",
        "gone",
    )

    def __init__(self, address, seed, instances):
        self.http = httpx.Client(base_url=address, timeout=PATIENCE, trust_env=False)
        self.random = random.Random(seed)
        self.instances = instances
        self.counts = Counter()
        self.for_vroom = []  # problems with their answers, which plan mode judges afterwards

    def run(self, until):
        while time.monotonic() < until:
            kind = self.random.choice(self.KINDS)
            try:
                getattr(self, kind)()
                self.counts[kind] += 1
            except httpx.HTTPError as error:
                self.counts["lost"] += 1
                print(f"lost: {kind}: {error!r}")
            except (AssertionError, KeyError) as error:
                self.counts["wrong"] += 1
                print(f"wrong: {kind}: {error!r}")
        return self

    def post(self, path, status, **keywords):
        while (response := self.http.post(path, **keywords)).status_code == BUSY:
            self.counts["told to wait"] += 1
            time.sleep(1)
        assert response.status_code == status, response.text[:200]
        return response.json()

    def vroom(self):
        problem = drawn_problem(self.random.getrandbits(32), self.random.randint(5, 40))
        self.for_vroom.append((problem, self.post("/", 200, json=problem)))

    def solve(self):
        instance, document = self.random.choice(self.instances)
        plan = self.post("/v1/solve", 200, json={"instance": document, "time_limit": 0.2})
        self.judge(instance, plan)

    def job(self):
        instance, document = self.random.choice(self.instances)
        job = self.post("/v1/jobs/solve", 202, json={"instance": document, "time_limit": 60})
        address = f"/v1/jobs/{job['id']}"
        while not job["progress"]:
            job = self.http.get(address, params={"wait": 0.3}).json()
        self.judge(instance, self.post(f"{address}/stop", 200)["result"])

    def check(self):
        instance, document = self.random.choice(self.instances)
        plan = {"routes": [{"stops": self.random.sample(instance.ids[1:], 4)}]}
        answer = self.post("/v1/check", 200, json={"instance": document, "plan": plan})
        assert answer["cost"] == fv.evaluate(instance, plan).cost

    def judge(self, instance, plan):
        ours = fv.evaluate(instance, plan)
        assert (plan["instance"], plan["cost"], ours.violations) == (instance.name, ours.cost, ())
        assert plan["feasible"] == ours.feasible

    def bad_json(self):
        assert self.post("/", 400, content=self.random.randbytes(500))["code"] == 2

    def bad_value(self):
        problem = drawn_problem(0, 5, [])
        problem["jobs"][0]["service"] = value = -self.random.randint(1, 10**9)
        assert f"service is {value}" in self.post("/", 400, json=problem)["error"]

    def too_large(self):
        assert self.post("/", 413, json={"vehicles": [{}], "jobs": [{}] * 1_001})["code"] == 4

    def gone(self):
        request = {"instance": self.random.choice(self.instances)[1], "time_limit": 300}
        with suppress(httpx.ReadTimeout):
            assert self.http.post("/v1/solve", json=request, timeout=1).status_code == BUSY


def drawn_instances():
    with tempfile.TemporaryDirectory() as folder:
        for seed in range(20):
            fv.write(fv.generate(10 + 2 * seed, seed=seed), path := Path(folder) / "day.json")
            document = json.loads(path.read_text()) | {"name": f"day {seed}"}
            path.write_text(json.dumps(document))
            yield fv.read(path), document


def watch(address, server, is_over):
    """The seconds that each health check took, or None if it failed, with the memory in MB."""
    samples = []
    with httpx.Client(base_url=address, timeout=5, trust_env=False) as http:
        while not is_over.wait(0.25):
            seconds = None
            with suppress(httpx.HTTPError):
                response = http.get("/health")
                seconds = response.elapsed.total_seconds() if response.status_code == 200 else None
            family = [server, *server.children()]
            samples.append((seconds, sum(each.memory_info().rss for each in family) / 1e6))
    return samples


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--clients", type=int, default=20)
    parser.add_argument("--seconds", type=float, default=300)
    options = parser.parse_args()
    instances = list(drawn_instances())
    command = [sys.executable, "-m", "fvrptw_fast", "serve", "--port", "0"]
    with psutil.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        is_over = threading.Event()
        with ThreadPoolExecutor(options.clients + 1) as pool:
            try:
                address = server.stdout.readline().split()[-1]
                health = pool.submit(watch, address, server, is_over)
                clients = [Client(address, seed, instances) for seed in range(options.clients)]
                until = time.monotonic() + options.seconds
                list(pool.map(lambda client: client.run(until), clients))
                is_over.set()
                samples = health.result()
            finally:
                is_over.set()
                server.terminate()

    counts = sum((client.counts for client in clients), Counter())
    for problem, answer in (pair for client in clients for pair in client.for_vroom):
        verdict = judged(problem, answer)["summary"]
        found = verdict["violations"], verdict["unassigned"]
        counts["wrong"] += found != ([], answer["summary"]["unassigned"])
        counts["cost differs from plan mode's"] += verdict["cost"] != answer["summary"]["cost"]
    print(", ".join(f"{kind} {count:,}" for kind, count in sorted(counts.items())))
    answered = [seconds for seconds, _ in samples if seconds is not None]
    print(
        f"{counts['lost']} lost, {counts['wrong']} wrong. /health answered {len(answered):,} of "
        f"{len(samples):,} times, in {1000 * median(answered):.0f} ms, "
        f"and {1000 * max(answered):.0f} at worst."
    )
    fifths = (samples[k * len(samples) // 5 - 1][1] for k in range(1, 6))
    print("Memory after each fifth, in MB:", *(f"{size:.0f}" for size in fifths))
    return int(counts["lost"] + counts["wrong"] + len(samples) - len(answered) > 0)


if __name__ == "__main__":
    sys.exit(main())
