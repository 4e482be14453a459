# A few machines that you reach over SSH, for Ray's cluster launcher. See docs/cluster.md.
# Put in your own addresses, user and key, make a token, and run this in the project's folder:
#
#   ray get-auth-token --generate
#   ray up cluster.yaml
#   ray exec cluster.yaml 'pmdvrp run p21 --address auto --wait-for-cores 6 --time 60'
#
# Each machine needs rsync, and the same python3 (3.11 to 3.14, with venv).
cluster_name: pmdvrp

provider:
  type: local
  head_ip: 192.0.2.10
  worker_ips: [192.0.2.11, 192.0.2.12]

auth:
  ssh_user: ubuntu
  # The launcher copies it to the head, which reaches the workers with it. It can have no passphrase.
  ssh_private_key: ~/.ssh/pmdvrp_cluster

# Both are the number of worker_ips.
min_workers: 2
max_workers: 2

file_mounts:
  ~/pmdvrp: .
  ~/.ray/auth_token: ~/.ray/auth_token
rsync_exclude: ["**/.git", "**/.git/**"]
rsync_filter: [.gitignore]

setup_commands:
  - chmod 600 ~/.ray/auth_token
  - python3 -m venv ~/.pmdvrp-uv && ~/.pmdvrp-uv/bin/pip install --quiet uv
  # From the lock file, so that all nodes have the same versions.
  - cd ~/pmdvrp && ~/.pmdvrp-uv/bin/uv sync --locked --no-dev --python python3
  # The launcher runs each later command, and `ray exec`, in a new interactive shell.
  - grep -q pmdvrp/.venv ~/.bashrc ||
    echo 'export PATH=~/pmdvrp/.venv/bin:$PATH RAY_AUTH_MODE=token' >> ~/.bashrc

head_start_ray_commands:
  - ray stop
  # Ray's second autoscaler counts the head as a worker here, and so leaves one machine out.
  - ulimit -n hard; RAY_enable_autoscaler_v2=0 RAY_AUTH_MODE=token ray start --head --port=6379
    --disable-usage-stats --autoscaling-config=~/ray_bootstrap_config.yaml

worker_start_ray_commands:
  - ray stop
  - ulimit -n hard; RAY_AUTH_MODE=token ray start --address=$RAY_HEAD_IP:6379
