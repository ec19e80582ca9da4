/**
 * Brazil as boxes of [south, north, west, east], in degrees, each a little larger than the land in it.
 * One box around the mainland would take in Santiago and La Paz, and leave out Fernando de Noronha.
 * @type {[number, number, number, number][]}
 */
const BOXES = [
  // The mainland, from Chuí up to Monte Caburaí.
  [-33.8, -27, -57.7, -48],
  [-27, -22.5, -56, -41],
  [-22.5, -16.5, -58.6, -38.5],
  [-16.5, -13.8, -60.7, -38.5],
  [-13.8, -11.2, -65.5, -36.9],
  [-11.2, -4, -74.05, -34.7],
  [-4, 2.3, -70.2, -37.5],
  [2.3, 5.3, -64.9, -50.3],
  // Fernando de Noronha with Atol das Rocas; São Pedro e São Paulo; Trindade with Martim Vaz.
  [-4, -3.7, -33.9, -32.3],
  [0.8, 1, -29.5, -29.2],
  [-20.6, -20.4, -29.4, -28.8],
];

/**
 * A condition: whether the point is in Brazil.
 * @param {string} latitude
 * @param {string} longitude
 */
function isInBrazil(latitude, longitude) {
  return BOXES.map(
    ([south, north, west, east]) =>
      `(${latitude} BETWEEN ${south} AND ${north} AND ${longitude} BETWEEN ${west} AND ${east})`,
  ).join("\n  OR ");
}

module.exports = { isInBrazil };
