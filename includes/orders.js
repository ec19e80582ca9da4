// What the orders models share. Each part is in includes/orders/.
module.exports = {
  ...require("./orders/columns"),
  ...require("./orders/deliveries"),
  ...require("./orders/measures"),
  ...require("./orders/values"),
  ...require("./orders/winner"),
};
