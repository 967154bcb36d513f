"""VRX's WAM-V in the plane, with the mass, drag and thruster positions of its description."""

import cmath


class Wamv:
    def __init__(self, position=0j):
        self.position, self.velocity, self.yaw, self.yaw_rate = position, 0j, 0.0, 0.0

    @property
    def antenna(self):
        return self.position + cmath.rect(-0.85, self.yaw)

    def step(self, left, right, seconds):
        bow = cmath.rect(1, self.yaw)
        own = self.velocity / bow
        surge_drag = (100 + 150 * abs(own.real)) * own.real
        sway_drag = (100 + 100 * abs(own.imag)) * own.imag
        self.velocity += complex(left + right - surge_drag, -sway_drag) * bow / 180 * seconds
        torque = (right - left) * 1.027135 - 800 * (1 + abs(self.yaw_rate)) * self.yaw_rate
        self.yaw_rate += torque / 446 * seconds
        self.position += self.velocity * seconds
        self.yaw += self.yaw_rate * seconds
