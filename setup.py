"""Packaging for both colcon and pip."""

from pathlib import Path
from xml.etree import ElementTree

from setuptools import find_packages, setup

PACKAGE = "usv_depso_planner"
MANIFEST = ElementTree.parse("package.xml")
MESSAGES = ("nav", "geometry", "visualization", "sensor", "diagnostic")


def ros_wheels(distribution: str) -> list[str]:
    """A third party's builds of rclpy, for a virtual environment on a machine without ROS."""
    names = ["rclpy[fastrtps]", "std-srvs", *(f"{kind}-msgs" for kind in MESSAGES)]
    return [f"ros-{distribution}-{name}" for name in names]


setup(
    name=PACKAGE,
    version=MANIFEST.findtext("version"),
    description=MANIFEST.findtext("description"),
    license="Apache-2.0",
    python_requires=">=3.10",
    packages=find_packages(include=[PACKAGE, f"{PACKAGE}.*"]),
    package_data={PACKAGE: ["py.typed"]},
    data_files=[
        ("share/ament_index/resource_index/packages", [f"resource/{PACKAGE}"]),
        (f"share/{PACKAGE}", ["package.xml"]),
        *(
            (f"share/{PACKAGE}/{folder}", sorted(map(str, Path(folder).glob("*.*"))))
            for folder in ("launch", "config", "examples")
        ),
    ],
    install_requires=Path("requirements.txt").read_text().split(),
    extras_require={
        "ros": ros_wheels("jazzy"),
        "ros-kilted": ros_wheels("kilted"),
        "test": ["pytest>=7", "gpxpy", "pymavlink"],
        "lint": [
            "mypy",
            "ruff",
            "types-PyYAML",
            "types-defusedxml",
            "types-openpyxl",
            "types-tqdm",
        ],
        "benchmark": ["elkai", "extremitypathfinder", "fast-tsp", "ortools", "pyvrp"],
    },
    entry_points={
        "console_scripts": [
            f"usv-depso = {PACKAGE}.cli:command",
            *(
                f"{node}_node = {PACKAGE}.ros:{node}_node"
                for node in ("planner", "follower", "sim", "nav2_bridge", "wamv", "rviz_view")
            ),
        ]
    },
)
