import { projectWith, type Files } from "../support/files";

/** Each source's file name, and a clean row. A test gives only the cells that it is about. */
const SOURCES = {
  regions: [
    "legado_regioes",
    { regional_code: "S", regional_name: "Sul", state: "SC", manager_name: "Gerência", active_flag: 1 },
  ],
  channels: [
    "comercial_canais",
    { id_canal: "CH1", nome_canal: "Loja", tipo_canal: "Direto", ativo: "sim", observacao: "" },
  ],
  sellers: [
    "vendedores",
    {
      seller_id: "V1",
      seller_name: "Consultor",
      canal_id: "CH1",
      regional_code: "S",
      hire_date: "2020-01-15",
      status: "ativo",
    },
  ],
  customers: [
    "crm_clientes",
    {
      ...{
        customer_id: "C1",
        nome_cliente: "Empresa",
        segmento: "Varejo",
        porte: "Grande",
        cidade: "Lages",
        estado: "SC",
      },
      ...{
        data_cadastro: "2020-01-15",
        email: "a@example.com",
        status_cliente: "ativo",
        updated_at: "2025-01-01",
      },
    },
  ],
  products: [
    "cadastro_produtos",
    {
      ...{ product_id: "P1", name: "Artigo", category: "Limpeza", subcategory: "Químicos", status: "ativo" },
      ...{ list_price: "10.00", currency: "BRL", family: "Básica", tags: "[]", updated_at: "2025-01-01" },
    },
  ],
  headers: [
    "erp_pedidos_cabecalho",
    {
      ...{
        order_id: "O1",
        customer_code: "C1",
        seller_id: "V1",
        order_date: "2025-03-01",
        promised_date: "2025-03-10",
      },
      ...{ status_order: "faturado", gross_amount: "10.00", discount_amount: "0", net_amount: "10.00" },
      ...{ payment_details: '{"priority": "low", "source": "ERP"}', last_update: "2025-03-01" },
    },
  ],
  items: [
    "erp_pedidos_itens",
    {
      order_id: "O1",
      item_seq: 1,
      product_code: "P1",
      quantity: "1.0",
      unit_price: "10.00",
      total_item: "10.00",
      item_status: "ativo",
    },
  ],
  deliveries: [
    "logistica_entregas",
    {
      ...{ delivery_id: "D1", order_ref: "O1", name: "Rota", mode: "Aéreo", delivery_status: "delivered" },
      ...{ shipped_at: "2025-03-02", delivered_at: "2025-03-05", state: "SC", city: "Lages", cost: "1.00" },
    },
  ],
  tickets: [
    "atendimento_ocorrencias",
    {
      ticket_id: "T1",
      order_id: "O1",
      event_type: "delay",
      created_at: "2025-03-06",
      severity: "low",
      status: "open",
      customer_code: "",
    },
  ],
} as const;

export type Source = keyof typeof SOURCES;
export type Cells = Record<string, string | number>;
export type Rows = Partial<Record<Source, Cells[]>>;

export const ordersProject = (files: Files = {}) => projectWith(files, ["orders"]);

/** One clean row of each source. */
export const CLEAN = Object.fromEntries(
  Object.keys(SOURCES).map((source) => [source, [{}]]),
) as Required<Rows>;

/** Flat CSV, which intake takes for any source. The seeds and the reference files have the nested forms. */
export function ordersFiles(rows: Rows, suffix = "_1"): Files {
  const line = (cells: unknown[]) => cells.map((cell) => `"${String(cell).replaceAll('"', '""')}"`).join(",");
  const files = Object.entries(rows).map(([source, given]) => {
    const [name, clean] = SOURCES[source as Source];
    const lines = [Object.keys(clean), ...given.map((cells) => Object.values({ ...clean, ...cells }))].map(
      line,
    );
    return [`${name}${suffix}.csv`, `${lines.join("\n")}\n`];
  });
  return Object.fromEntries(files);
}
