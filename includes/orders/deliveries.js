const changes = require("../changes");
const { key } = require("./values");

/**
 * Merges deliveries by order, and gives what an increment must redo. Rows compete first by delivery_id and then by order, and a delivery
 * that is sent again may name another order, so one new row can change the delivery of two orders.
 * @param {DataformContext} context
 * @param {string} bronze The deliveries.
 * @param {string} headers The orders, in silver.
 */
function deliverySlices(context, bronze, headers) {
  const ids = { table: bronze, key: key("delivery_id") };
  const refs = { table: bronze, key: key("order_ref") };
  const notNull = { notNull: true };

  const changedOrders = changes.slice(context, "order_id", [{ table: headers, reads: [] }], notNull);
  const changedIds = changes.slice(
    context,
    "delivery_id",
    [ids, { ...ids, where: changedOrders.has(refs.key) }],
    notNull,
  );
  const touched = changes.mergeBy(context, "order_ref", [refs, { ...refs, where: changedIds.has(ids.key) }]);
  return {
    /** The orders whose delivery may change. */
    touched,
    /** The deliveries that any row claims for those orders. Every row of theirs has a say. */
    rivals: changes.slice(context, "delivery_id", [{ ...ids, where: touched.has(refs.key) }]),
  };
}

module.exports = { deliverySlices };
