"""Ray nodes in network namespaces of their own, on a bridge from which no route leads out."""

import shutil
import subprocess
import sys
from pathlib import Path

from tests.runner.processes import Background, LoopbackCluster, environment, wait_for

NET = "10.77.0"


def can_make_namespaces():
    trial = ["unshare", "--net", "sh", "-c", "ip link add type veth && ip link add type bridge"]
    tools = all(map(shutil.which, ("unshare", "nsenter", "ip")))
    return tools and subprocess.run(trial, capture_output=True).returncode == 0


class NamespaceCluster(LoopbackCluster):
    """The bridge is in the head's namespace, where the driver runs too."""

    def __init__(self, home):
        super().__init__(home)
        self.address, self._holders = f"{NET}.2:6379", {}
        self.settings |= {"RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER": "1", "HOME": str(home)}

    def driver(self, *arguments, **settings):
        command = [*self._inside(f"{NET}.2"), sys.executable, "-m", "pmdvrp_cli", *arguments]
        settings = self.settings | {"RAY_USAGE_STATS_ENABLED": "0"} | settings
        return Background([*command, "--address", self.address], environment(**settings))

    def stop(self):
        super().stop()
        for holder in self._holders.values():
            holder.kill()
            holder.wait()

    def _new_host(self):
        number, head = len(self._holders) + 2, f"{NET}.2"
        ip, own = f"{NET}.{number}", Path("/proc/self/ns/net").readlink()
        self._holders[ip] = holder = subprocess.Popen(["unshare", "--net", "sleep", "infinity"])
        wait_for(lambda: Path(f"/proc/{holder.pid}/ns/net").readlink() != own)
        if ip == head:
            self._ip(head, "link add eth0 type bridge")
        else:
            self._ip(head, f"link add v{number} type veth peer name eth0 netns {holder.pid}")
            self._ip(head, f"link set v{number} master eth0 up")
        for command in (f"addr add {ip}/24 dev eth0", "link set eth0 up", "link set lo up"):
            self._ip(ip, command)
        return ip

    def _inside(self, ip):
        return ["nsenter", f"--net=/proc/{self._holders[ip].pid}/ns/net"]

    def _ip(self, ip, command):
        subprocess.run([*self._inside(ip), "ip", *command.split()], check=True)
