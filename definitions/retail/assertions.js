// Decant keeps this list of the files in assertions/, as Dataform loads only definitions/.
require("../../assertions/retail/totals_agree.sqlx");
